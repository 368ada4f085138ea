package com.example.shop.fulfilment;

import com.example.shop.orders.Receipt;
import com.example.shop.support.Latency;
import dev.hotpath.Measure;
import io.micrometer.core.annotation.Timed;
import java.util.concurrent.CompletableFuture;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.stereotype.Service;

/** Plays the mail server, on Boot's own task executor. */
@Service
class Mailer {

  @Async
  @EventListener
  @Timed
  @Measure(category = "Partners")
  CompletableFuture<Void> confirm(Receipt order) {
    Latency.millis(20 + order.items());
    return CompletableFuture.completedFuture(null);
  }
}
