package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Operation;
import dev.hotpath.internal.record.Recorder;
import org.aopalliance.intercept.Joinpoint;
import org.jspecify.annotations.Nullable;

/** The advice for one method of one class, with everything about it resolved. */
final class MeasuredMethod {

  private final Recorder recorder;
  private final Operation operation;
  private final boolean log;

  MeasuredMethod(Recorder recorder, Rule rule) {
    this.recorder = recorder;
    this.operation = rule.declareIn(recorder.functions());
    this.log = rule.log();
  }

  @Nullable Object measure(Joinpoint call) throws Throwable {
    Frame frame = recorder.enter(operation);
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
}
