package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import org.aopalliance.intercept.Joinpoint;
import org.jspecify.annotations.Nullable;

/** The advice for a method whose work ends when it returns. */
final class MeasuredMethod implements MethodAdvice {

  private final Recorder recorder;
  private final Operation operation;
  private final long key;
  private final boolean log;
  private final int sample;

  MeasuredMethod(Recorder recorder, MeasureRule rule) {
    this.recorder = recorder;
    this.operation = rule.declareIn(recorder.functions());
    this.key = operation.key;
    this.log = rule.log();
    this.sample = rule.sample();
  }

  @Override
  public @Nullable Object measure(Joinpoint call) throws Throwable {
    if (skips()) {
      try {
        return call.proceed();
      } catch (Throwable failure) {
        skippedCallFailed();
        throw failure;
      }
    }
    Frame frame = recorder.enter(operation, key);
    if (frame == null) {
      return call.proceed();
    }
    try {
      Object result = call.proceed();
      if (log) {
        frame.keep(result);
      }
      return result;
    } catch (Throwable failure) {
      frame.fail(failure);
      throw failure;
    } finally {
      frame.exit();
    }
  }

  /** Decides whether this call is only counted rather than timed, and counts it if so. */
  boolean skips() {
    return sample > 1 && !recorder.isPaused() && operation.untimed().skips(sample);
  }

  void skippedCallFailed() {
    operation.untimed().addError();
  }

  Operation operation() {
    return operation;
  }

  /** Opens the call, for advice that ends it in a separate step. */
  @Nullable Frame enter() {
    return recorder.enter(operation, key);
  }

  /** The same for a call whose work may go on to other threads. */
  @Nullable Frame enterAsync() {
    Frame frame = enter();
    return frame == null ? null : frame.openAccount();
  }

  void returned(Frame frame, @Nullable Object result) {
    if (log) {
      frame.keep(result);
    }
    frame.exit();
  }

  static void threw(Frame frame, Throwable failure) {
    frame.fail(failure);
    frame.exit();
  }

  /** Makes the call, and ends its frame only if it throws. */
  static @Nullable Object proceed(Joinpoint call, @Nullable Frame frame) throws Throwable {
    try {
      return call.proceed();
    } catch (Throwable failure) {
      if (frame != null) {
        threw(frame, failure);
      }
      throw failure;
    }
  }
}
