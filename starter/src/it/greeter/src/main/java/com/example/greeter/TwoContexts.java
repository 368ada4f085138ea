package com.example.greeter;

import dev.hotpath.FunctionRow;
import dev.hotpath.Hotpath;
import dev.hotpath.Profiler;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Runs the application twice in one JVM, and closes the later one first. */
public final class TwoContexts {

  private TwoContexts() {}

  public static void main(String[] args) {
    try (ConfigurableApplicationContext first =
        SpringApplication.run(GreeterApplication.class, args)) {
      try (ConfigurableApplicationContext second =
          SpringApplication.run(GreeterApplication.class, args)) {
        first.getBean(Greeter.class).greet("Ada");
        second.getBean(Greeter.class).greet("Bo");
        second.getBean(Greeter.class).greet("Chen");
        printCalls("first", first.getBean(Profiler.class));
        printCalls("second", second.getBean(Profiler.class));
      }
      first.getBean(Greeter.class).greet("Dara");
      printCalls("shared, once the second has closed", Hotpath.profiler());
    }
    printCalls("shared, once both have closed", Hotpath.profiler());
  }

  private static void printCalls(String label, Profiler profiler) {
    long calls = profiler.report().function("Greeter.greet").map(FunctionRow::calls).orElse(0L);
    System.out.println(label + ": " + calls + " calls");
  }
}
