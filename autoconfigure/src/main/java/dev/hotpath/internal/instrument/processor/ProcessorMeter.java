package dev.hotpath.internal.instrument.processor;

import dev.hotpath.internal.instrument.root.CpuWaits;
import dev.hotpath.internal.instrument.root.ThreadTimes;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.saturation.ResourceMeter;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.SaturationSection;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The processor's row of {@code saturation}. It also tells the roots when to measure their wait.
 */
public final class ProcessorMeter implements ResourceMeter {

  /** Threads also wait briefly on an idle machine, so a wait has a cause only from this load on. */
  private static final double HIGH_LOAD = 0.8;

  /** A container that is stopped in this share of its periods owes its waits to its limit. */
  private static final double OFTEN_THROTTLED = 0.1;

  private static final double LEAST_WAIT_PER_RUN = 0.25;
  private static final double LEAST_WAIT_PER_ELAPSED = 0.01;
  private static final long SCARCE_FOR_NS = TimeUnit.SECONDS.toNanos(10);

  private final ProcessorSource source;
  private final @Nullable CpuWaits calls;
  private long scarceForNs;

  ProcessorMeter(ProcessorSource source, @Nullable CpuWaits calls) {
    this.source = source;
    this.calls = calls;
  }

  /**
   * Uses the kernel's files if they have the threads' waits, and otherwise the JVM's figures.
   *
   * @param calls null if routes are not measured
   */
  public static ProcessorMeter of(KernelFiles files, Recorder recorder, @Nullable CpuWaits calls) {
    if (files.currentThread() == null) {
      return new ProcessorMeter(new JvmProcessor(recorder), calls);
    }
    if (calls != null) {
      calls.readFrom(files::currentThread);
    }
    return new ProcessorMeter(new LinuxProcessor(files), calls);
  }

  @Override
  public long intervalNs() {
    return source.intervalNs();
  }

  @Override
  public Row.@Nullable Builder measure(long elapsedNs) {
    ProcessorSource.ProcessorUse use = source.sinceLast(elapsedNs);
    if (elapsedNs == 0) {
      return null;
    }
    Row.Builder row = Row.builder();
    Double ownLoad =
        use.ownNs() == null
            ? null
            : Double.valueOf(Math.min(1, (double) use.ownNs() / elapsedNs / use.processors()));
    addLoad(row, use, ownLoad, elapsedNs);
    Double load = use.machineLoad();
    boolean throttled = use.throttled() >= OFTEN_THROTTLED;
    boolean loaded = load != null && load >= HIGH_LOAD;
    boolean saturated = false;
    ThreadTimes threads = use.threads();
    if (threads != null) {
      long waitNs = threads.waitNs();
      saturated =
          (throttled || loaded || load == null)
              && waitNs >= LEAST_WAIT_PER_RUN * threads.runNs()
              && waitNs >= LEAST_WAIT_PER_ELAPSED * elapsedNs;
      row.put(SaturationSection.WAIT, waitNs)
          .put(SaturationSection.RUN, threads.runNs())
          .put(SaturationSection.SATURATED, saturated ? elapsedNs : 0);
      if (throttled) {
        row.put(SaturationSection.WAIT_FOR_LIMIT, waitNs);
      } else if (loaded && load != null && ownLoad != null) {
        long ownNs = Math.round(waitNs * Math.min(1, ownLoad / load));
        row.put(SaturationSection.WAIT_FOR_OWN, ownNs)
            .put(SaturationSection.WAIT_FOR_OTHERS, waitNs - ownNs);
      }
    }
    // An idle application on a full machine waits for nothing yet, but its next call will.
    boolean othersFillIt = load != null && ownLoad != null && load - ownLoad >= HIGH_LOAD;
    scarceForNs = saturated || othersFillIt ? SCARCE_FOR_NS : Math.max(0, scarceForNs - elapsedNs);
    if (calls != null) {
      calls.setScarce(scarceForNs > 0, elapsedNs);
    }
    return row;
  }

  /** In a container, whichever is fuller counts: the machine or the container's own limit. */
  private static void addLoad(
      Row.Builder row, ProcessorSource.ProcessorUse use, @Nullable Double ownLoad, long elapsedNs) {
    double processors =
        Math.min(use.processors(), Objects.requireNonNullElse(use.limit(), Double.MAX_VALUE));
    row.put(SaturationSection.LIMIT, (long) Math.ceil(processors));
    Double load = use.machineLoad();
    if (load != null) {
      double ofLimit = ownLoad == null ? 0 : ownLoad * use.processors() / processors;
      double capacityNs = processors * elapsedNs;
      row.put(SaturationSection.CAPACITY, Math.round(capacityNs))
          .put(
              SaturationSection.BUSY,
              Math.round(Math.min(1, Math.max(load, ofLimit)) * capacityNs));
    }
  }
}
