package dev.hotpath.internal.instrument.allocation;

import dev.hotpath.internal.instrument.root.RootSwitches;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.record.support.Texts;
import org.jspecify.annotations.Nullable;

/**
 * Runs the flight recording for {@code profiling.allocation.sites} on a thread of its own. It uses
 * no type of the flight recorder's, because a JVM may lack that module.
 */
public final class AllocationSampler implements AutoCloseable {

  private static final String NOT_SAMPLED = "allocations-not-sampled";

  private final Recorder recorder;
  private final @Nullable Roots roots;
  private final @Nullable RootSwitches switches;
  private final AllocationStore store;
  private @Nullable DaemonLoop loop;
  private @Nullable AllocationRecording recording;
  private boolean closed;

  /**
   * @param roots null if routes are not measured
   */
  public AllocationSampler(Recorder recorder, @Nullable Roots roots) {
    this.recorder = recorder;
    this.roots = roots;
    this.switches = roots == null ? null : new RootSwitches(recorder);
    this.store = new AllocationStore(recorder, switches);
    recorder.collector().add(store);
  }

  /** Begins to sample, unless it has begun. The first samples come about two seconds later. */
  public synchronized void start() {
    if (ModuleLayer.boot().findModule("jdk.jfr").isEmpty()) {
      warn("this JVM lacks the module jdk.jfr. Add that module to the runtime image.");
    } else if (loop == null && !closed) {
      if (roots != null) {
        roots.logSwitchesTo(switches);
      }
      loop = new DaemonLoop("hotpath-allocations", recorder.warnings()::threadFailed, this::record);
    }
  }

  @Override
  public void close() {
    DaemonLoop running;
    synchronized (this) {
      closed = true;
      running = loop;
      if (recording != null) {
        recording.close();
      }
    }
    if (roots != null) {
      roots.logSwitchesTo(null);
    }
    if (running != null) {
      running.close();
    }
  }

  /** The loop calls this again only after a fault, such as a full heap. */
  private void record(DaemonLoop running) {
    try (AllocationRecording opened = open()) {
      if (opened != null) {
        opened.run();
        warn("somebody stopped Hotpath's flight recording. Restart the application.");
      }
    } catch (IllegalStateException | SecurityException refused) {
      warn(
          "the flight recorder did not start (%s). It needs a temporary folder that it can write to."
              .formatted(Texts.of(refused.getMessage())));
    }
    running.sleep(Long.MAX_VALUE);
  }

  private synchronized @Nullable AllocationRecording open() {
    recording = closed ? null : new AllocationRecording(recorder, store);
    return recording;
  }

  private synchronized void warn(String reason) {
    if (!closed && !isJvmExiting()) {
      recorder
          .warnings()
          .warnForGood(
              NOT_SAMPLED, "allocations", "Allocations are not sampled, because " + reason);
    }
  }

  /** The flight recorder stops every recording as the JVM exits, perhaps before we are closed. */
  private static boolean isJvmExiting() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException exiting) {
      return true;
    }
  }
}
