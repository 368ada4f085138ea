package dev.hotpath.internal.instrument.processor;

import dev.hotpath.internal.instrument.root.ThreadTimes;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The figures that the kernel keeps for each thread, for the machine and for a container. */
final class LinuxProcessor implements ProcessorSource {

  private static final long SECOND_NS = TimeUnit.SECONDS.toNanos(1);

  /** Each thread has its own file, so more threads are read less often. */
  private static final int THREADS_PER_SECOND = 100;

  /** No call waits for these. The kernel keeps only the first 15 characters of a name. */
  private static final Pattern BACKGROUND =
      Pattern.compile(
          "(C[12] Compiler|JVMCI|Sweeper|GC Thread|G1 |[XZ](Worker|Driver|Director|Stat|Runtime)|RuntimeWorker"
              + "|Shenandoah|VM |Service Thread|Monitor Deflat|JFR |hotpath-).*");

  private final KernelFiles files;
  private final ControlGroup group;

  /** A thread of the JVM itself has no times. */
  private Map<String, Optional<ThreadTimes>> threads = Map.of();

  private @Nullable Long processNs;
  private KernelFiles.@Nullable MachineTimes machine;
  private ControlGroup.@Nullable CpuLimit limit;

  LinuxProcessor(KernelFiles files) {
    this.files = files;
    this.group = new ControlGroup(files);
  }

  @Override
  public long intervalNs() {
    return Math.max(SECOND_NS, SECOND_NS * threads.size() / THREADS_PER_SECOND);
  }

  @Override
  public ProcessorUse sinceLast(long elapsedNs) {
    Long processBefore = processNs;
    KernelFiles.MachineTimes machineBefore = machine;
    ControlGroup.CpuLimit limitBefore = limit;
    processNs = files.processNs();
    machine = files.machineTimes();
    limit = group.limit();
    return new ProcessorUse(
        threadsSinceLast(),
        machine == null ? Runtime.getRuntime().availableProcessors() : machine.processors(),
        processNs == null || processBefore == null ? null : Long.valueOf(processNs - processBefore),
        machine == null || machineBefore == null
            ? null
            : share(
                machine.busyNs() - machineBefore.busyNs(), machine.allNs() - machineBefore.allNs()),
        limit == null ? null : Double.valueOf(limit.processors()),
        throttled(limitBefore, limit));
  }

  private static double throttled(
      ControlGroup.@Nullable CpuLimit before, ControlGroup.@Nullable CpuLimit after) {
    if (before == null || after == null || !before.folder().equals(after.folder())) {
      return 0;
    }
    return Objects.requireNonNullElse(
        share(
            after.throttledPeriods() - before.throttledPeriods(),
            after.periods() - before.periods()),
        0.0);
  }

  private static @Nullable Double share(long part, long whole) {
    return whole <= 0 ? null : Double.valueOf(Math.max(0, Math.min(1, (double) part / whole)));
  }

  private @Nullable ThreadTimes threadsSinceLast() {
    Map<String, Optional<ThreadTimes>> now = new HashMap<>();
    ThreadTimes sum = null;
    for (String folder : files.threadFolders()) {
      Optional<ThreadTimes> before = threads.get(folder);
      if (before == null
          ? BACKGROUND.matcher(files.read(folder + "/comm")).matches()
          : before.isEmpty()) {
        now.put(folder, Optional.empty());
        continue;
      }
      ThreadTimes times = files.threadTimes(folder);
      if (times != null) {
        now.put(folder, Optional.of(times));
        ThreadTimes added = times.since(before == null ? ThreadTimes.ZERO : before.orElseThrow());
        sum = sum == null ? added : sum.plus(added);
      } else if (before != null) {
        now.put(folder, before);
      }
    }
    // After a listing that failed, every thread would look new and bring its whole past.
    boolean hadThreads = !threads.isEmpty();
    threads = now;
    return hadThreads ? sum : null;
  }
}
