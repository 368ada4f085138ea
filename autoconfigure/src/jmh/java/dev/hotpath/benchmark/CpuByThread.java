package dev.hotpath.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The CPU time of a process's threads, by their names without numbers. The compiler's threads are
 * left out, because their work ends.
 */
record CpuByThread(Map<String, Long> nanos) {
  static final CpuByThread NONE = new CpuByThread(Map.of());

  /** The calling thread is left out too. */
  static CpuByThread of(ProcessHandle process) throws IOException {
    Path current = Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName();
    Map<String, Long> nanos = new TreeMap<>();
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + process.pid() + "/task"))) {
      for (Path thread : threads.filter(thread -> !thread.endsWith(current)).toList()) {
        try {
          String name = Files.readString(thread.resolve("comm")).strip();
          String times = Files.readString(thread.resolve("schedstat"));
          if (!name.contains(" CompilerThre")) {
            long onCpu = Long.parseLong(times.substring(0, times.indexOf(' ')));
            nanos.merge(name.replaceAll("[-#]\\d.*", ""), onCpu, Long::sum);
          }
        } catch (IOException ended) {
          // The thread has ended since it was listed.
        }
      }
    }
    return new CpuByThread(nanos);
  }

  CpuByThread since(CpuByThread before) {
    Map<String, Long> added = new TreeMap<>(nanos);
    added.replaceAll((name, now) -> now - before.nanos.getOrDefault(name, 0L));
    return new CpuByThread(added);
  }

  CpuByThread plus(CpuByThread other) {
    Map<String, Long> sum = new TreeMap<>(nanos);
    other.nanos.forEach((name, time) -> sum.merge(name, time, Long::sum));
    return new CpuByThread(sum);
  }

  long totalNs() {
    return nanos.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Lists the threads whose time comes to at least one such unit when rounded. */
  String describe(double unitNs) {
    return nanos.entrySet().stream()
        .filter(thread -> thread.getValue() >= unitNs / 2)
        .map(each -> String.format(Locale.ROOT, "%s %.0f", each.getKey(), each.getValue() / unitNs))
        .collect(Collectors.joining(", "));
  }
}
