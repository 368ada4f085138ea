package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.Frame;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/** Makes what runs downstream of a network read part of the request that waited for it. */
public final class VisitingSubscriber<T> implements CoreSubscriber<T> {

  private final CoreSubscriber<? super T> actual;
  private final ServedRequest request;
  private final @Nullable Frame caller;

  private VisitingSubscriber(
      CoreSubscriber<? super T> actual, ServedRequest request, @Nullable Frame caller) {
    this.actual = actual;
    this.request = request;
    this.caller = caller;
  }

  /** For {@code transform}. Downstream calls become callees of the detached caller, if any. */
  public static <T> Function<Publisher<T>, Publisher<T>> operator(
      ServedRequest request, @Nullable Frame caller) {
    return Operators.<T, T>liftPublisher(
            (source, actual) -> new VisitingSubscriber<T>(actual, request, caller))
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
    try (Visit visit = visit()) {
      actual.onNext(item);
    }
  }

  @Override
  public void onError(Throwable failure) {
    try (Visit visit = visit()) {
      actual.onError(failure);
    }
  }

  @Override
  public void onComplete() {
    try (Visit visit = visit()) {
      actual.onComplete();
    }
  }

  private Visit visit() {
    return new Visit(request, caller != null ? caller : request.detachedFrame());
  }
}
