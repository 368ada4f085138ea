package com.example.shop.catalog;

import dev.hotpath.Measure;
import dev.hotpath.Profiler;
import io.micrometer.core.annotation.Timed;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Service;
import org.springframework.web.server.ResponseStatusException;

/** What is on the shelves. Quantities are given by product id. */
@Service
public class Inventory {

  private static final int FULL_SHELF = 1000;

  private final Map<Long, Integer> stock = new ConcurrentHashMap<>();
  private final Lock shelves;

  Inventory(Profiler profiler) {
    shelves = profiler.flow().lock("inventory.shelves", new ReentrantLock());
  }

  int inStock(long productId) {
    return stock.getOrDefault(productId, FULL_SHELF);
  }

  /** Takes all of them or none. */
  @Timed
  @Measure(category = "Checkout")
  public void reserve(Map<Long, Integer> quantities) {
    shelves.lock();
    try {
      quantities.forEach(this::requireInStock);
      quantities.forEach((id, quantity) -> stock.put(id, inStock(id) - quantity));
    } finally {
      shelves.unlock();
    }
  }

  public void release(Map<Long, Integer> quantities) {
    shelves.lock();
    try {
      quantities.forEach((id, quantity) -> stock.put(id, inStock(id) + quantity));
    } finally {
      shelves.unlock();
    }
  }

  private void requireInStock(long id, int quantity) {
    if (quantity > inStock(id)) {
      throw new ResponseStatusException(
          HttpStatus.CONFLICT, "Only " + inStock(id) + " of product " + id + " are left");
    }
  }
}
