package dev.hotpath.internal.record.support;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * The time for which the garbage collector has stopped the application so far.
 *
 * <p>Asking the JVM costs several clock reads, so its answer is kept for a millisecond. That misses
 * no pause: the JVM counts whole milliseconds, and a pause of that length outlasts the answer.
 */
public final class GcPauses {
  private static final long UNKNOWN = -1;
  private static final long KEPT_NS = TimeUnit.MILLISECONDS.toNanos(1);

  /** Pauses count as frequent while they take one part in this many of the recent time. */
  private static final int FREQUENT_ONE_IN = 50;

  private static final long LONGEST_FREQUENT_NS = TimeUnit.MINUTES.toNanos(1);

  /** A thread that ran for less than one part in this many of a call was waiting. */
  private static final int RUNNING_ONE_IN = 10;

  private final NanoClock clock;
  private final LongSupplier source;
  private final LongSupplier threadCpuNs;
  private final AtomicLong total;
  private volatile long askedAt;
  private volatile long frequentUntil;

  /** For a clock that knows nothing of the processor. */
  public GcPauses(LongSupplier source) {
    this(NanoClock.SYSTEM, source, () -> UNKNOWN);
  }

  /**
   * @param threadCpuNs gives the current thread's processor time, or -1 if that is not known
   */
  public GcPauses(NanoClock clock, LongSupplier source, LongSupplier threadCpuNs) {
    this.clock = clock;
    this.source = source;
    this.threadCpuNs = threadCpuNs;
    this.askedAt = clock.nanoTime();
    this.frequentUntil = askedAt;
    this.total = new AtomicLong(source.getAsLong());
  }

  public static GcPauses ofThisJvm() {
    GarbageCollectorMXBean[] collectors =
        ManagementFactory.getGarbageCollectorMXBeans().stream()
            .filter(collector -> countsPauses(collector.getName()))
            .toArray(GarbageCollectorMXBean[]::new);
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return new GcPauses(
        NanoClock.SYSTEM,
        () -> {
          long millis = 0;
          for (GarbageCollectorMXBean collector : collectors) {
            millis += Math.max(0, collector.getCollectionTime());
          }
          return TimeUnit.MILLISECONDS.toNanos(millis);
        },
        threads.isCurrentThreadCpuTimeSupported()
            ? threads::getCurrentThreadCpuTime
            : () -> UNKNOWN);
  }

  /**
   * ZGC, Shenandoah and Azul's GPGC also report whole cycles, which stop nothing. Despite its name,
   * "G1 Concurrent GC" holds only the remark and cleanup pauses.
   */
  static boolean countsPauses(String collector) {
    return collector.startsWith("GPGC")
        ? collector.endsWith("Pauses")
        : !collector.endsWith("Cycles");
  }

  public long totalNs() {
    return totalNsAt(clock.nanoTime());
  }

  /** The same, for a caller that has just read the clock. */
  public long totalNsAt(long now) {
    return now - askedAt < KEPT_NS ? total.get() : refresh();
  }

  /** Asks the JVM now. */
  public long refresh() {
    // The clock comes first, so that a pause between the two readings outdates the answer.
    long now = clock.nanoTime();
    long answer = source.getAsLong();
    long before = total.getAndAccumulate(answer, Math::max);
    if (answer > before) {
      long aheadNs = Math.max(0, frequentUntil - now) + FREQUENT_ONE_IN * (answer - before);
      frequentUntil = now + Math.min(aheadNs, LONGEST_FREQUENT_NS);
    }
    askedAt = now;
    return Math.max(answer, before);
  }

  /**
   * The current thread's processor time, for {@link #mostlyWaited}. Reading it is a system call, so
   * it is left unknown unless pauses are frequent.
   */
  public long threadCpuAt(long now) {
    return frequentUntil - now > 0 ? threadCpuNs.getAsLong() : UNKNOWN;
  }

  /** Whether the current thread is known to have hardly run in this much time since a reading. */
  public boolean mostlyWaited(long cpuAtStart, long nanos) {
    long cpuNow = cpuAtStart < 0 ? UNKNOWN : threadCpuNs.getAsLong();
    return cpuNow >= 0 && (cpuNow - cpuAtStart) * RUNNING_ONE_IN < nanos;
  }
}
