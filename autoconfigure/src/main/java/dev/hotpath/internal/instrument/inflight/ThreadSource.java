package dev.hotpath.internal.instrument.inflight;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.ThreadsSection;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lists threads on request. CPU usage needs two readings, so each request is compared with an
 * earlier one. If there was no recent request, it waits briefly and takes a second reading.
 */
public final class ThreadSource implements SectionSource {

  private static final long SHORTEST_SPAN_NS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long LONGEST_SPAN_NS = TimeUnit.MINUTES.toNanos(1);
  private static final int MAX_VIRTUAL = 1000;

  private final Recorder recorder;
  private @Nullable UsageReading earlier;
  private @Nullable UsageReading latest;

  /** Each is -1 where the JVM cannot tell. */
  private record Usage(long cpuNs, long bytes) {}

  /** The time is from the system clock, because it is compared with real CPU times. */
  private record UsageReading(long at, Map<Long, Usage> byThread) {}

  public ThreadSource(Recorder recorder) {
    this.recorder = recorder;
  }

  @Override
  public void read(Reading reading) {
    if (!reading.wants(Sections.THREADS)) {
      return;
    }
    ThreadMXBean jvm = ManagementFactory.getThreadMXBean();
    UsageReading before = baseline(jvm);
    UsageReading now = readUsage(jvm);
    if (latest == null || now.at() - latest.at() >= SHORTEST_SPAN_NS) {
      earlier = before;
      latest = now;
    }
    long[] ids = now.byThread().keySet().stream().mapToLong(Long::longValue).toArray();
    for (ThreadInfo info : jvm.getThreadInfo(ids)) {
      if (info != null) {
        Row.Builder row = rowOf(info.getThreadName(), info.getThreadId(), info.getThreadState());
        addUsage(row, info.getThreadId(), before, now);
        reading.add(Sections.THREADS, row.build());
      }
    }
    recorder.stacks().stream()
        .map(CallStack::thread)
        .filter(thread -> Threads.isVirtual(thread) && thread.isAlive())
        .limit(MAX_VIRTUAL)
        .map(thread -> rowOf(thread.getName(), Threads.id(thread), thread.getState()))
        .forEach(
            row -> reading.add(Sections.THREADS, row.put(ThreadsSection.VIRTUAL, true).build()));
  }

  private UsageReading baseline(ThreadMXBean jvm) {
    long age = latest == null ? Long.MAX_VALUE : System.nanoTime() - latest.at();
    UsageReading known = age < SHORTEST_SPAN_NS ? earlier : latest;
    if (known != null && age <= LONGEST_SPAN_NS) {
      return known;
    }
    UsageReading first = readUsage(jvm);
    try {
      TimeUnit.NANOSECONDS.sleep(SHORTEST_SPAN_NS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    return first;
  }

  private static UsageReading readUsage(ThreadMXBean jvm) {
    Map<Long, Usage> byThread = new HashMap<>();
    for (long id : jvm.getAllThreadIds()) {
      long cpu = jvm.isThreadCpuTimeSupported() ? jvm.getThreadCpuTime(id) : -1;
      long bytes =
          jvm instanceof com.sun.management.ThreadMXBean counting
                  && counting.isThreadAllocatedMemorySupported()
              ? counting.getThreadAllocatedBytes(id)
              : -1;
      byThread.put(id, new Usage(cpu, bytes));
    }
    return new UsageReading(System.nanoTime(), byThread);
  }

  private static Row.Builder rowOf(String name, long id, Thread.State state) {
    return Row.builder()
        .put(Fields.NAME, Threads.label(name, id))
        .put(Fields.THREAD_ID, id)
        .put(ThreadsSection.STATE, state.name());
  }

  /** A thread that started after the first reading did all its work since that reading. */
  private static void addUsage(Row.Builder row, long id, UsageReading before, UsageReading now) {
    Usage from = before.byThread().getOrDefault(id, new Usage(0, 0));
    Usage to = now.byThread().getOrDefault(id, new Usage(-1, -1));
    double spanNs = Math.max(1, now.at() - before.at());
    if (from.cpuNs() >= 0 && to.cpuNs() >= from.cpuNs()) {
      // The two clocks are read a moment apart.
      double percent = Math.min(100, 100 * (to.cpuNs() - from.cpuNs()) / spanNs);
      row.put(ThreadsSection.CPU_PERCENT, percent).put(ThreadsSection.CPU, to.cpuNs());
    }
    if (from.bytes() >= 0 && to.bytes() >= from.bytes()) {
      row.put(ThreadsSection.ALLOCATED, to.bytes())
          .put(
              ThreadsSection.ALLOCATION_RATE,
              Math.round(1e9 * (to.bytes() - from.bytes()) / spanNs));
    }
  }
}
