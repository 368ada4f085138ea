package dev.hotpath.internal.instrument.route;

import dev.hotpath.Measure;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.function.client.WebClient;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** A controller that runs on Spring MVC and on WebFlux alike. */
@RestController
@Import(Shop.Stock.class)
class Shop {

  /** Lets a stream go on after its first item. */
  volatile Sinks.Empty<String> gate = Sinks.empty();

  private final Stock stock;
  private final WebClient client;
  private final Environment environment;

  static class Stock {
    private final JdbcTemplate jdbc;

    Stock(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    @Measure
    String count(int statements) {
      for (int i = 0; i < statements; i++) {
        jdbc.execute("select " + i);
      }
      return "counted " + statements;
    }
  }

  Shop(Stock stock, WebClient.Builder builder, Environment environment) {
    this.stock = stock;
    this.client = builder.build();
    this.environment = environment;
  }

  @GetMapping("/stock/{statements}")
  String stock(@PathVariable int statements) {
    return stock.count(statements);
  }

  @PostMapping("/stock")
  String post(@RequestBody String statements) {
    return stock.count(Integer.parseInt(statements));
  }

  @RequestMapping("/status/{code}")
  ResponseEntity<String> status(@PathVariable int code) {
    return ResponseEntity.status(code).body("status " + code);
  }

  @GetMapping("/boom")
  String boom() {
    throw new IllegalStateException("boom");
  }

  @GetMapping("/conflict")
  String conflict() {
    throw new ResponseStatusException(HttpStatus.CONFLICT);
  }

  @GetMapping("/later")
  CompletableFuture<String> later() {
    return CompletableFuture.supplyAsync(
        () -> "later", CompletableFuture.delayedExecutor(30, TimeUnit.MILLISECONDS));
  }

  @GetMapping("/later/boom")
  Mono<String> laterBoom() {
    return Mono.delay(Duration.ofMillis(1)).then(Mono.error(new IllegalStateException("boom")));
  }

  @GetMapping(path = "/stream", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
  Flux<String> stream() {
    return Flux.concat(Mono.just("first"), gate.asMono(), Mono.just("last"));
  }

  @GetMapping("/fan/{calls}")
  Mono<Long> fan(@PathVariable int calls) {
    String self = "http://127.0.0.1:" + environment.getProperty("local.server.port");
    return Flux.range(0, calls)
        .concatMap(
            i -> client.get().uri(self + "/status/{code}", 200).retrieve().bodyToMono(String.class))
        .count();
  }
}
