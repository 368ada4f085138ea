package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CorePublisher;
import reactor.core.CoreSubscriber;
import reactor.util.context.Context;

/**
 * Makes the work that a subscription starts a callee of its call, up to the first signal: what runs
 * downstream of that is the caller's again. Otherwise the tree would hold that work twice, in the
 * call's own time and beside it under the request.
 */
final class ContinuingSubscriber<T> implements CoreSubscriber<T> {

  private final CoreSubscriber<T> actual;
  private final Recorder recorder;
  private final Frame call;
  private final Thread thread = Thread.currentThread();

  /** Only the subscribing thread touches it. */
  private @Nullable Frame continuation;

  ContinuingSubscriber(CoreSubscriber<T> actual, Recorder recorder, Frame call) {
    this.actual = actual;
    this.recorder = recorder;
    this.call = call;
  }

  void subscribeTo(CorePublisher<? extends T> source) {
    continuation = recorder.continueCall(call);
    try {
      source.subscribe(this);
    } finally {
      leave();
    }
  }

  @Override
  public Context currentContext() {
    return actual.currentContext();
  }

  @Override
  public void onSubscribe(Subscription subscription) {
    actual.onSubscribe(subscription);
  }

  @Override
  public void onNext(T item) {
    leaveIfInnermost();
    actual.onNext(item);
  }

  @Override
  public void onError(Throwable failure) {
    leaveIfInnermost();
    actual.onError(failure);
  }

  @Override
  public void onComplete() {
    leaveIfInnermost();
    actual.onComplete();
  }

  private void leaveIfInnermost() {
    if (thread == Thread.currentThread()
        && continuation != null
        && recorder.stack().continued() == call) {
      leave();
    }
  }

  private void leave() {
    if (continuation != null) {
      continuation.exit();
      continuation = null;
    }
  }
}
