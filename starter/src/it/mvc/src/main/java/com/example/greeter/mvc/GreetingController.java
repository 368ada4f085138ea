package com.example.greeter.mvc;

import com.example.greeter.Greeter;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class GreetingController {

  private final Greeter greeter;

  GreetingController(Greeter greeter) {
    this.greeter = greeter;
  }

  @GetMapping("/greetings/{name}")
  String greet(@PathVariable String name) {
    return greeter.greet(name);
  }
}
