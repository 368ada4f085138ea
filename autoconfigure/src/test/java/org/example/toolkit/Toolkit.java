package org.example.toolkit;

import java.util.concurrent.locks.LockSupport;
import org.springframework.jdbc.core.JdbcTemplate;

/** A library that Hotpath does not know. None of its lines is the application's. */
public final class Toolkit {

  private Toolkit() {}

  public static void find(JdbcTemplate database, int id) {
    database.queryForList("select sum(x) from system_range(1, 1000) where x > ?", id);
  }

  public static void pause() {
    LockSupport.parkNanos(20_000_000);
  }
}
