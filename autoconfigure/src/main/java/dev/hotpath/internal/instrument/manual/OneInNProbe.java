package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Guard;
import dev.hotpath.Probe;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.UntimedCalls;
import org.jspecify.annotations.Nullable;

/** A probe that times only some of its calls, and counts the others. */
final class OneInNProbe implements Probe {
  private final Recorder recorder;
  private final Guards guards;
  private final int oneIn;

  /** This need not be volatile, because a retired operation leads to its successor. */
  private Operation operation;

  OneInNProbe(Recorder recorder, Guards guards, Operation operation, int oneIn) {
    this.recorder = recorder;
    this.guards = guards;
    this.operation = operation;
    this.oneIn = oneIn;
  }

  @Override
  public Guard start() {
    Operation current = operation.current();
    if (current != operation) {
      operation = current;
    }
    UntimedCalls untimed = current.untimed();
    boolean skipped = !recorder.isPaused() && untimed.skips(oneIn);
    // One place makes the guard, or the compiler could not remove its allocation.
    return new OneInNGuard(skipped ? untimed : null, skipped ? null : guards.open(current));
  }

  private static final class OneInNGuard implements Guard {
    private final @Nullable Guard timed;

    /** Null once the call has failed or ended, so that it counts as one error at most. */
    private @Nullable UntimedCalls untimed;

    OneInNGuard(@Nullable UntimedCalls untimed, @Nullable Guard timed) {
      this.untimed = untimed;
      this.timed = timed;
    }

    @Override
    public void pause() {
      if (timed != null) {
        timed.pause();
      }
    }

    @Override
    public void resume() {
      if (timed != null) {
        timed.resume();
      }
    }

    @Override
    public void fail(Throwable cause) {
      if (timed != null) {
        timed.fail(cause);
      } else if (untimed != null) {
        untimed.addError();
        untimed = null;
      }
    }

    /** This stays short for the same reason as {@link CallGuard#close()}. */
    @Override
    public void close() {
      closeCall();
    }

    private void closeCall() {
      untimed = null;
      if (timed != null) {
        timed.close();
      }
    }
  }
}
