package com.example.shop.orders;

import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
class OrderController {

  private final OrderBook orders;

  OrderController(OrderBook orders) {
    this.orders = orders;
  }

  @GetMapping("/orders")
  List<Receipt> latest() {
    return orders.latest();
  }

  @GetMapping("/orders/fetched")
  List<Receipt> latestFetched() {
    return orders.latestFetched();
  }
}
