package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.async.AsyncRuns;
import dev.hotpath.internal.instrument.async.PublisherWatch;
import dev.hotpath.internal.instrument.async.WatchedName;
import dev.hotpath.internal.record.Frame;
import org.aopalliance.intercept.Joinpoint;
import org.jspecify.annotations.Nullable;

/**
 * Records each subscription to the {@code Mono} or {@code Flux} that a method returns as a call.
 *
 * @param claimKey for woven advice: marks the subscriptions that a proxy further out has counted
 */
record MeasuredPublisher(
    MeasuredMethod method, AsyncRuns runs, WatchedName subject, @Nullable Object claimKey)
    implements MethodAdvice {

  @Override
  public @Nullable Object measure(Joinpoint call) throws Throwable {

    Frame frame = method.enterAsync();
    Object result = MeasuredMethod.proceed(call, frame);
    return returned(frame, result);
  }

  /** Ends the method's own frame, and returns what its caller gets. */
  @Nullable Object returned(@Nullable Frame frame, @Nullable Object result) {
    Frame.Preparation assembly = null;
    if (frame != null && PublisherWatch.canWatch(result)) {
      assembly = frame.asPreparation();
      frame.exit();
    } else if (frame != null) {
      method.returned(frame, result);
    }
    return new PublisherWatch(runs, subject, method.operation(), assembly, claimKey).watch(result);
  }
}
