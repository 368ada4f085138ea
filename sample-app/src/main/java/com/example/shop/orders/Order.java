package com.example.shop.orders;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.Table;
import java.util.HashMap;
import java.util.Map;

@Entity(name = "ShopOrder")
@Table(name = "orders")
class Order {

  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  private long id;

  private String customer = "";
  private long totalCents;

  @ElementCollection
  @CollectionTable(name = "order_line", joinColumns = @JoinColumn(name = "order_id"))
  @MapKeyColumn(name = "product_id")
  @Column(name = "quantity")
  private Map<Long, Integer> quantities = new HashMap<>();

  protected Order() {}

  Order(String customer, Map<Long, Integer> quantities, long totalCents) {
    this.customer = customer;
    this.quantities = new HashMap<>(quantities);
    this.totalCents = totalCents;
  }

  long id() {
    return id;
  }

  /** Loads the lines, unless the query has fetched them. */
  Receipt receipt() {
    int items = quantities.values().stream().mapToInt(Integer::intValue).sum();
    return new Receipt(id, customer, items, totalCents);
  }
}
