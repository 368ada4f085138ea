package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Scannable;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Runs the code downstream of a signal as part of the call or root that waited for it. */
public final class ContextSubscriber<T> implements CoreSubscriber<T>, Scannable {
  private static final int MAX_STEPS = 200;

  private final CoreSubscriber<? super T> actual;
  private final CallContext context;
  private final CallContext downstreamContext;

  ContextSubscriber(
      CoreSubscriber<? super T> actual, CallContext context, CallContext downstreamContext) {
    this.actual = actual;
    this.context = context;
    this.downstreamContext = downstreamContext;
  }

  /**
   * Returns the call that waits for this subscriber. A WebFlux request keeps it in its Reactor
   * context. Elsewhere we do not change the context, so the nearest subscriber of this class
   * downstream is asked.
   */
  public static @Nullable CallContext callerOf(CoreSubscriber<?> subscriber) {
    CallContext known = subscriber.currentContext().getOrDefault(CallContext.class, null);
    if (known != null) {
      return known;
    }
    ContextSubscriber<?> nearest = downstream(subscriber, ContextSubscriber.class);
    return nearest == null ? null : nearest.context;
  }

  /** Whether a thread blocks until this subscriber is done. Reactor does that with a latch. */
  public static boolean isBlockedOn(CoreSubscriber<?> subscriber) {
    return downstream(subscriber, CountDownLatch.class) != null;
  }

  private static <S> @Nullable S downstream(CoreSubscriber<?> subscriber, Class<S> type) {
    Object next = subscriber;
    for (int steps = 0; steps < MAX_STEPS && !type.isInstance(next); steps++) {
      if (!(next instanceof Scannable scannable)) {
        return null;
      }
      next = scannable.scanUnsafe(Attr.ACTUAL);
    }
    return type.isInstance(next) ? type.cast(next) : null;
  }

  /** Returns this subscriber as an operator for {@code transform}. */
  public static <T> Function<Publisher<T>, Publisher<T>> operator(CallContext context) {
    return Operators.<T, T>liftPublisher(
            (source, actual) -> new ContextSubscriber<T>(actual, context, context))
        ::apply;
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
    try (CallScope scope = downstreamContext.receiveSignal()) {
      actual.onNext(item);
    }
  }

  @Override
  public void onError(Throwable failure) {
    try (CallScope scope = downstreamContext.receiveSignal()) {
      actual.onError(failure);
    }
  }

  @Override
  public void onComplete() {
    try (CallScope scope = downstreamContext.receiveSignal()) {
      actual.onComplete();
    }
  }

  @Override
  @SuppressWarnings("rawtypes") // Reactor declares the parameter so.
  public @Nullable Object scanUnsafe(Attr key) {
    return key == Attr.ACTUAL ? actual : null;
  }
}
