package com.example.shop.orders;

import dev.hotpath.MeasureAll;
import io.micrometer.core.annotation.Timed;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Writes orders down and reads them back. */
@Service
@Timed
@MeasureAll(category = "Orders")
public class OrderBook {

  private final OrderRepository orders;

  OrderBook(OrderRepository orders) {
    this.orders = orders;
  }

  @Transactional
  public Receipt add(String customer, Map<Long, Integer> quantities, long totalCents) {
    return orders.save(new Order(customer, quantities, totalCents)).receipt();
  }

  /** The N+1 query: one statement for the orders, then one for each order's lines. */
  @Transactional(readOnly = true)
  public List<Receipt> latest() {
    return orders.findTop20ByOrderByIdDesc().stream().map(Order::receipt).toList();
  }

  /** The same answer in two statements. */
  @Transactional(readOnly = true)
  public List<Receipt> latestFetched() {
    List<Long> ids = orders.findTop20ByOrderByIdDesc().stream().map(Order::id).toList();
    return orders.findByIdInOrderByIdDesc(ids).stream().map(Order::receipt).toList();
  }
}
