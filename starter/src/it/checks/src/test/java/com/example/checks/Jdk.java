package com.example.checks;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** One of the JDKs that {@code -Djava.homes} names, oldest first. */
record Jdk(Path home) {

  static List<Jdk> all() {
    String homes = System.getProperty("java.homes", System.getProperty("java.home"));
    return Stream.of(homes.split(",")).map(Path::of).map(Jdk::new).toList();
  }

  static Jdk oldest() {
    return all().get(0);
  }

  static Jdk newest() {
    return all().get(all().size() - 1);
  }

  String tool(String name) {
    return home.resolve("bin").resolve(name).toString();
  }
}
