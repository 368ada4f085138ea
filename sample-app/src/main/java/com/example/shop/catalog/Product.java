package com.example.shop.catalog;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
class Product {

  @Id private long id;
  private String name = "";
  private long priceCents;

  protected Product() {}

  long id() {
    return id;
  }

  String name() {
    return name;
  }

  long priceCents() {
    return priceCents;
  }
}
