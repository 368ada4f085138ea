package com.example.shop.fulfilment;

import com.example.shop.orders.Receipt;
import com.example.shop.support.Latency;
import dev.hotpath.Profiler;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** The slow consumer: it packs fewer orders a second than the demo places. */
@Component
class Packer {

  private static final Logger log = LoggerFactory.getLogger(Packer.class);

  private final BlockingQueue<Receipt> toPack;
  private final Thread hands = new Thread(this::work, "packer");

  Packer(Profiler profiler) {
    toPack = profiler.flow().logged().queue("orders.to-pack", new ArrayBlockingQueue<>(200));
  }

  @EventListener
  void placed(Receipt order) {
    if (!toPack.offer(order)) {
      log.debug("The bench is full; order {} stays in the book for the night shift", order.id());
    }
  }

  @EventListener(ApplicationReadyEvent.class)
  void start() {
    hands.start();
  }

  @EventListener(ContextClosedEvent.class)
  void stop() {
    hands.interrupt();
  }

  private void work() {
    try {
      while (true) {
        Receipt order = toPack.take();
        Latency.millis(1000 + 100L * order.items());
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }
}
