package com.acme.orders;

import com.acme.pricing.Prices;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class Orders {
  private final JdbcTemplate database;

  Orders(JdbcTemplate database) {
    this.database = database;
  }

  @GetMapping("/orders")
  void orders() {
    Prices.load(database);
    Prices.awaitRates();
  }
}
