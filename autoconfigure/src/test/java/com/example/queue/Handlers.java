package com.example.queue;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** One route that keeps its thread, and one that does not. */
@RestController
public class Handlers {

  @GetMapping("/slow")
  String slow() throws InterruptedException {
    Thread.sleep(80);
    return "slow";
  }

  @GetMapping("/quick")
  String quick() {
    return "quick";
  }
}
