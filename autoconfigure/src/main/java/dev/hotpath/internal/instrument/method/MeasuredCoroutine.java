package dev.hotpath.internal.instrument.method;

import dev.hotpath.internal.instrument.async.AsyncRuns;
import dev.hotpath.internal.instrument.async.WatchedName;
import dev.hotpath.internal.record.Frame;
import java.util.concurrent.CompletableFuture;
import kotlin.ResultKt;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.intrinsics.IntrinsicsKt;
import kotlin.coroutines.jvm.internal.ContinuationImpl;
import org.aopalliance.intercept.Invocation;
import org.aopalliance.intercept.Joinpoint;
import org.jspecify.annotations.Nullable;

/** Keeps a call of a Kotlin suspending function open until it resumes its caller. Needs Kotlin. */
record MeasuredCoroutine(MeasuredMethod method, AsyncRuns runs, WatchedName subject)
    implements MethodAdvice {

  @Override
  @SuppressWarnings("unchecked") // What a continuation takes is erased.
  public @Nullable Object measure(Joinpoint call) throws Throwable {
    @Nullable Object[] arguments = ((Invocation) call).getArguments();
    int last = arguments.length - 1;
    Object caller = arguments[last];
    if (caller == null) {
      return call.proceed();
    }
    // The function may resume on another thread before it has returned on this one.
    CompletableFuture<@Nullable Object> outcome = new CompletableFuture<>();
    arguments[last] = new Resumption((Continuation<Object>) caller, outcome);
    Frame frame = method.enterAsync();
    try {
      Object result = call.proceed();
      if (result != IntrinsicsKt.getCOROUTINE_SUSPENDED()) {
        outcome.complete(result);
      }
      return result;
    } catch (Throwable failure) {
      outcome.completeExceptionally(failure);
      throw failure;
    } finally {
      arguments[last] = caller;
      if (frame != null) {
        runs.follow(subject, frame, outcome);
      }
    }
  }

  /**
   * An extra coroutine frame, like those that Kotlin generates. With a plain {@link Continuation},
   * a function that ends in a suspension would lose its dispatcher.
   */
  private static final class Resumption extends ContinuationImpl {
    private final transient CompletableFuture<@Nullable Object> outcome;

    Resumption(Continuation<Object> caller, CompletableFuture<@Nullable Object> outcome) {
      super(caller);
      this.outcome = outcome;
    }

    @Override
    protected Object invokeSuspend(Object result) {
      try {
        ResultKt.throwOnFailure(result);
      } catch (Throwable failure) {
        outcome.completeExceptionally(failure);
        throw failure;
      }
      outcome.complete(result);
      return result;
    }
  }
}
