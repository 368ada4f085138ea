package com.example.shop.checkout;

import com.example.shop.catalog.Catalog;
import com.example.shop.catalog.Inventory;
import com.example.shop.orders.OrderBook;
import com.example.shop.orders.Receipt;
import dev.hotpath.Guard;
import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import io.micrometer.core.annotation.Timed;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Service;

/**
 * Places orders. Most are quick; an overseas one waits for the carrier and one on invoice for the
 * bank, which only the breakdown of a single slow call tells apart.
 */
@Service
class Checkout {

  private static final int TAX_PERCENT = 19;

  private final Catalog catalog;
  private final Shipping shipping;
  private final Inventory inventory;
  private final Payments payments;
  private final OrderBook orders;
  private final ApplicationEventPublisher events;
  private final Profiler profiler;

  Checkout(
      Catalog catalog,
      Shipping shipping,
      Inventory inventory,
      Payments payments,
      OrderBook orders,
      ApplicationEventPublisher events,
      Profiler profiler) {
    this.catalog = catalog;
    this.shipping = shipping;
    this.inventory = inventory;
    this.payments = payments;
    this.orders = orders;
    this.events = events;
    this.profiler = profiler;
  }

  @Timed
  @Measure(category = "Checkout", log = true)
  Receipt place(Basket basket) {
    long subtotal = subtotal(basket);
    long total = subtotal + tax(basket, subtotal) + shipping.quote(basket.zone());
    profiler.checkpoint("priced", total);
    inventory.reserve(basket.items());
    profiler.checkpoint("reserved");
    try {
      payments.charge(basket.payment(), total);
    } catch (RuntimeException declined) {
      inventory.release(basket.items());
      throw declined;
    }
    profiler.checkpoint("paid");
    Receipt receipt = orders.add(basket.customer(), basket.items(), total);
    events.publishEvent(receipt);
    return receipt;
  }

  private long subtotal(Basket basket) {
    try (Guard guard = profiler.guard(CheckoutStep.SUBTOTAL)) {
      return basket.items().entrySet().stream()
          .mapToLong(item -> catalog.find(item.getKey()).priceCents() * item.getValue())
          .sum();
    }
  }

  private long tax(Basket basket, long subtotal) {
    try (Guard guard = profiler.guard(CheckoutStep.TAX)) {
      return basket.zone() == Basket.Zone.DOMESTIC ? subtotal * TAX_PERCENT / 100 : 0;
    }
  }
}
