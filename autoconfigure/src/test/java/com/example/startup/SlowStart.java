package com.example.startup;

import java.util.List;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;

/** An application whose start waits in one bean's constructor, and then inserts rows one by one. */
public class SlowStart {

  /** It depends on the slow bean, and is not to blame for it. */
  @Bean
  Object catalogue(Prices prices, JdbcTemplate jdbc) {
    jdbc.execute("create alias if not exists pause for 'java.lang.Thread.sleep(long)'");
    for (int i = 0; i < 20; i++) {
      jdbc.execute("call pause(10)");
    }
    return List.of(prices);
  }

  @Bean
  Prices prices() throws InterruptedException {
    return new Prices();
  }

  static final class Prices {
    Prices() throws InterruptedException {
      Thread.sleep(900);
    }
  }
}
