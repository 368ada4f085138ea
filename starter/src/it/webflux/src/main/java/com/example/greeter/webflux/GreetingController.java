package com.example.greeter.webflux;

import com.example.greeter.Greeter;
import dev.hotpath.Measure;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
class GreetingController {

  private final Greeter greeter;

  GreetingController(Greeter greeter) {
    this.greeter = greeter;
  }

  @Measure
  @GetMapping("/greetings/{name}")
  Mono<String> greet(@PathVariable String name) {
    return Mono.fromSupplier(() -> greeter.greet(name));
  }
}
