package com.example.shop.checkout;

import java.util.Map;
import org.springframework.util.Assert;

/** What a customer wants to buy: quantities by product id. */
record Basket(String customer, Map<Long, Integer> items, Zone zone, Payment payment) {

  Basket {
    Assert.isTrue(
        customer != null && !customer.isBlank() && customer.length() <= 100,
        "customer must have 1 to 100 characters");
    Assert.isTrue(
        items != null
            && !items.isEmpty()
            && items.values().stream().allMatch(quantity -> quantity != null && quantity > 0),
        "items must map product ids to quantities of 1 or more");
    Assert.notNull(zone, "zone must be DOMESTIC or OVERSEAS");
    Assert.notNull(payment, "payment must be CARD, INVOICE or EXPIRED_CARD");
  }

  enum Zone {
    DOMESTIC,
    OVERSEAS
  }

  enum Payment {
    CARD,
    INVOICE,
    EXPIRED_CARD
  }
}
