package com.example.shop.trouble;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Ends trouble: after a while, on request, or when the shop closes. */
@Component
class Rescue {

  private final AtomicReference<CompletableFuture<String>> nextRequest =
      new AtomicReference<>(new CompletableFuture<>());
  private final Duration lasts;

  Rescue(@Value("${shop.trouble.lasts:45s}") Duration lasts) {
    this.lasts = lasts;
  }

  /** Completes with the way in which the trouble ended. */
  CompletableFuture<String> expect() {
    return new CompletableFuture<String>()
        .completeOnTimeout("by itself", lasts.toMillis(), TimeUnit.MILLISECONDS)
        .applyToEither(nextRequest.get(), way -> way);
  }

  @EventListener(ContextClosedEvent.class)
  void now() {
    nextRequest.getAndSet(new CompletableFuture<>()).complete("on request");
  }
}
