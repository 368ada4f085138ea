package com.example.shop.catalog;

import dev.hotpath.Measure;
import io.micrometer.core.annotation.Timed;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Service;
import org.springframework.web.server.ResponseStatusException;

/** Finds products, and adds their price and stock. */
@Service
public class Catalog {

  private final ProductRepository products;
  private final Pricing pricing;
  private final Inventory inventory;

  Catalog(ProductRepository products, Pricing pricing, Inventory inventory) {
    this.products = products;
    this.pricing = pricing;
    this.inventory = inventory;
  }

  @Timed
  @Measure(category = "Catalog")
  public Offer find(long id) {
    return products
        .findById(id)
        .map(this::offer)
        .orElseThrow(() -> new ResponseStatusException(HttpStatus.NOT_FOUND, "No product " + id));
  }

  @Timed
  @Measure(category = "Catalog")
  List<Offer> search(String text) {
    return products.findTop20ByNameContainingIgnoreCaseOrderById(text).stream()
        .map(this::offer)
        .toList();
  }

  private Offer offer(Product product) {
    return new Offer(
        product.id(), product.name(), pricing.priceOf(product), inventory.inStock(product.id()));
  }
}
