package com.example.queue;

import java.util.concurrent.atomic.AtomicLong;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A route that makes one call to another service, and times that call itself. */
@RestController
public class Relay {

  private final AtomicLong callsNs = new AtomicLong();
  private volatile Runnable call = () -> {};

  public void use(Runnable call) {
    this.call = call;
  }

  public AtomicLong callsNs() {
    return callsNs;
  }

  @GetMapping("/relay")
  String relay() {
    long start = System.nanoTime();
    call.run();
    callsNs.addAndGet(System.nanoTime() - start);
    return "relayed";
  }
}
