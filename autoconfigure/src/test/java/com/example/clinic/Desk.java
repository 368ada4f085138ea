package com.example.clinic;

import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;

/** The application's code, so that findings have a line and transactions a method. */
public class Desk {

  private final JdbcTemplate jdbc;

  public Desk(JdbcTemplate jdbc) {
    this.jdbc = jdbc;
  }

  public void run(String sql, Object... values) {
    if (sql.startsWith("select")) {
      jdbc.queryForList(sql, values);
    } else {
      jdbc.update(sql, values);
    }
  }

  @Transactional
  public void admit(int counter, Runnable paperwork) {
    jdbc.update("update counter set visits = visits + 1 where id = ?", counter);
    paperwork.run();
  }

  @Transactional
  public void admitAfter(Runnable paperwork, int counter) {
    paperwork.run();
    jdbc.update("update counter set visits = visits + 1 where id = ?", counter);
  }
}
