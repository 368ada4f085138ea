package com.example.kiosk;

import dev.hotpath.Measure;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Import;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** An application whose single requests are captured. It runs on Spring MVC and on WebFlux. */
@RestController
@Import(Kiosk.Shelves.class)
public class Kiosk {

  private final Shelves shelves;
  private final JdbcTemplate jdbc;
  private final AsyncTaskExecutor tasks;

  /** A transactional, measured bean. */
  public static class Shelves {
    private final JdbcTemplate jdbc;

    Shelves(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    @Measure
    @Transactional
    public void count(int shelves) {
      for (int shelf = 0; shelf < shelves; shelf++) {
        jdbc.queryForObject("select cast(? as int) as shelf", Integer.class, shelf);
      }
    }
  }

  Kiosk(
      Shelves shelves,
      JdbcTemplate jdbc,
      @Qualifier("applicationTaskExecutor") AsyncTaskExecutor tasks) {
    this.shelves = shelves;
    this.jdbc = jdbc;
    this.tasks = tasks;
  }

  @GetMapping("/receipt/{customer}")
  String receipt(@PathVariable String customer) throws InterruptedException {
    jdbc.queryForList("select x as item from system_range(1, 3)");
    print();
    jdbc.queryForObject("select cast(? as varchar) as customer", String.class, customer);
    return "printed";
  }

  @GetMapping("/reactive/{customer}")
  Mono<String> reactive(@PathVariable String customer) {
    return Mono.fromCallable(() -> receipt(customer)).subscribeOn(Schedulers.boundedElastic());
  }

  @GetMapping("/stock/{count}")
  String stock(@PathVariable int count) {
    shelves.count(count);
    return jdbc.queryForObject("select 'done' as last", String.class);
  }

  @GetMapping("/delegated")
  String delegated() throws Exception {
    return tasks.submit(() -> receipt("nobody")).get();
  }

  @GetMapping("/broken")
  void broken() {
    jdbc.execute("select missing");
  }

  @GetMapping("/unused")
  void unused() {}

  private static void print() throws InterruptedException {
    Thread.sleep(150);
  }
}
