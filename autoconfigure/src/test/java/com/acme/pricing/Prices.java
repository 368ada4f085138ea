package com.acme.pricing;

import org.example.toolkit.Toolkit;
import org.springframework.jdbc.core.JdbcTemplate;

/** The team's code from another module. It has no bean. */
public final class Prices {

  private Prices() {}

  public static void load(JdbcTemplate database) {
    for (int id = 0; id < 30; id++) {
      Toolkit.find(database, id);
    }
  }

  public static void awaitRates() {
    Toolkit.pause();
  }
}
