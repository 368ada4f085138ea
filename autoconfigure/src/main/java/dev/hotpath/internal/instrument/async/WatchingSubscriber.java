package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.record.usage.AccountScope;
import dev.hotpath.internal.record.usage.ThreadAccounts;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Scannable;
import reactor.util.context.Context;

/**
 * Forwards every signal. It records the signal first, so code that has seen the end also finds it
 * in the report. It does not support fusion, because fused items pass without signals.
 */
final class WatchingSubscriber<T> implements CoreSubscriber<T>, Subscription, Scannable {

  private final CoreSubscriber<? super T> actual;
  private final @Nullable Context context;
  private final @Nullable AsyncRun run;

  @SuppressWarnings("NullAway.Init") // Set before anyone can request or cancel.
  private Subscription upstream;

  /**
   * @param context null to ask the subscriber each time, because a multicast's context changes
   */
  WatchingSubscriber(
      CoreSubscriber<? super T> actual, @Nullable Context context, @Nullable AsyncRun run) {
    this.actual = actual;
    this.context = context;
    this.run = run;
    if (run instanceof StreamRun stream) {
      stream.takesRequests();
    }
  }

  @Override
  public Context currentContext() {
    return context == null ? actual.currentContext() : context;
  }

  @Override
  @SuppressWarnings("rawtypes") // Reactor declares the parameter so.
  public @Nullable Object scanUnsafe(Attr key) {
    return key == Attr.ACTUAL ? actual : key == Attr.PARENT ? upstream : null;
  }

  @Override
  public void onSubscribe(Subscription subscription) {
    upstream = subscription;
    actual.onSubscribe(this);
  }

  @Override
  public void onNext(T item) {
    if (run != null) {
      run.arrived(ThreadAccounts::signalled);
      run.item(item);
    }
    actual.onNext(item);
  }

  @Override
  public void onError(Throwable failure) {
    if (run != null) {
      run.arrived(ThreadAccounts::signalled);
      run.fail(failure);
    }
    actual.onError(failure);
  }

  @Override
  public void onComplete() {
    if (run != null) {
      run.arrived(ThreadAccounts::signalled);
      run.complete();
    }
    actual.onComplete();
  }

  @Override
  public void request(long amount) {
    if (run instanceof StreamRun stream) {
      stream.request(amount);
    }
    // A source does its work inside a request, on whichever thread makes that.
    try (AccountScope scope = run == null ? null : run.charge()) {
      upstream.request(amount);
    }
  }

  @Override
  public void cancel() {
    if (run != null) {
      run.cancel();
    }
    upstream.cancel();
  }
}
