package com.example.shop.checkout;

import com.example.shop.support.Latency;
import dev.hotpath.Guard;
import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import io.micrometer.core.annotation.Timed;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Service;
import org.springframework.web.server.ResponseStatusException;

/** Plays the bank. */
@Service
class Payments {

  private final Profiler profiler;

  Payments(Profiler profiler) {
    this.profiler = profiler;
  }

  @Timed
  @Measure(category = "Partners")
  void charge(Basket.Payment payment, long cents) {
    Latency.millis(3);
    if (payment == Basket.Payment.EXPIRED_CARD) {
      throw new ResponseStatusException(
          HttpStatus.PAYMENT_REQUIRED, "Cannot charge " + cents + " cents: the card has expired");
    }
    if (payment == Basket.Payment.INVOICE) {
      try (Guard guard = profiler.guard(CheckoutStep.CREDIT_CHECK)) {
        Latency.millis(250);
      }
    }
  }
}
