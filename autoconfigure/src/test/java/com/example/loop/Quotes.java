package com.example.loop;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** One slow lookup, on the right thread and on two wrong ones. It answers when it began. */
@RestController
public class Quotes {

  public static final int SIZE = 1 << 20;
  public static final long MILLIS = 120;

  static volatile byte[] kept;

  @GetMapping("/blocking")
  Mono<Long> blocking() {
    return Mono.just(lookUp());
  }

  @GetMapping("/parallel")
  Mono<Long> parallel() {
    return Mono.fromCallable(Quotes::lookUp).subscribeOn(Schedulers.parallel());
  }

  @GetMapping("/moved")
  Mono<Long> moved() {
    return Mono.fromCallable(Quotes::lookUp).subscribeOn(Schedulers.boundedElastic());
  }

  @GetMapping("/bytes")
  Mono<Integer> bytes() {
    return Mono.just(new byte[SIZE])
        .publishOn(Schedulers.boundedElastic())
        .map(first -> kept = first.clone())
        .map(second -> second.length);
  }

  private static long lookUp() {
    long start = System.nanoTime();
    try {
      Thread.sleep(MILLIS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    return start;
  }
}
