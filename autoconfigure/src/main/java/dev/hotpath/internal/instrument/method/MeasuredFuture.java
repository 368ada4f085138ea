package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.async.AsyncRuns;
import dev.hotpath.internal.instrument.async.WatchedName;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.usage.UsageAccount;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.aopalliance.intercept.Joinpoint;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a call open until the stage that it returns has ended. The stage is not replaced. A call
 * that returns anything else ends at once.
 */
record MeasuredFuture(MeasuredMethod method, AsyncRuns runs, WatchedName subject)
    implements MethodAdvice {

  @Override
  public @Nullable Object measure(Joinpoint call) throws Throwable {
    Frame frame = method.enterAsync();
    Object result = MeasuredMethod.proceed(call, frame);
    if (frame != null) {
      returned(frame, result);
    }
    return result;
  }

  void returned(Frame frame, @Nullable Object result) {
    if (result instanceof CompletionStage<?> stage) {
      runs.follow(subject, frame, stage);
      return;
    }
    UsageAccount account = frame.account();
    if (account != null && result instanceof Future<?> future && !isKnownToBeDone(future)) {
      account.markPartlyFollowed();
    }
    method.returned(frame, result);
  }

  /** Other futures are not asked, because that would run the application's code. */
  private static boolean isKnownToBeDone(Future<?> future) {
    return future.getClass() == FutureTask.class
        ? future.isDone()
        : future
            .getClass()
            .getName()
            .equals("org.springframework.scheduling.annotation.AsyncResult");
  }
}
