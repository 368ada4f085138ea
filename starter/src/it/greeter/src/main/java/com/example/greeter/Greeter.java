package com.example.greeter;

import dev.hotpath.Guard;
import dev.hotpath.Hotpath;
import dev.hotpath.Measure;
import dev.hotpath.Probe;
import dev.hotpath.Profiler;
import org.springframework.stereotype.Service;

/** Measures in all three ways: by annotation, by an injected profiler and by a static probe. */
@Service
public class Greeter {

  private static final Probe JOIN = Hotpath.profiler().probe("join");

  private final Profiler profiler;

  Greeter(Profiler profiler) {
    this.profiler = profiler;
  }

  @Measure
  public String greet(String name) {
    String stripped = profiler.measure("strip", name::strip);
    try (Guard guard = JOIN.start()) {
      return "Hello, " + stripped;
    }
  }
}
