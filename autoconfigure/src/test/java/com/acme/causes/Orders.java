package com.acme.causes;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Real loops, lambdas and delegates, whose real frames and class file the findings are worked out
 * from. A test finds a line by the comment at its end.
 */
public final class Orders {
  private final Consumer<String> database;
  private final Consumer<String> library;

  /**
   * The first runs a statement, and the second spends time in the library's frames that it gets.
   */
  public Orders(Consumer<String> database, Consumer<String> library) {
    this.database = database;
    this.library = library;
  }

  public void listInLoop() {
    for (int order : orders(20)) {
      describe(order); // the loop
    }
  }

  public void listWithSettings() {
    for (int order : orders(20)) {
      describeWithSettings(order); // the loop with settings
    }
  }

  private void describeWithSettings(int order) {
    describe(order);
    for (int i = 0; i < 3; i++) {
      database.accept("select settings");
    }
  }

  public List<String> listInStream() {
    return orders(20).stream()
        .map(order -> describe(order) + "!") // the stream
        .toList();
  }

  public void listByRecursion(int left) {
    describe(left);
    if (left > 0) {
      listByRecursion(left - 1); // the recursion
    }
  }

  public void countFromTwoLines() {
    for (int i = 0; i < 10; i++) {
      database.accept("select count"); // ten times
    }
    count(200);
  }

  public void count(int times) {
    for (int i = 0; i < times; i++) {
      database.accept("select count"); // as often as asked
    }
  }

  public void ship() {
    pause(); // shipping
  }

  public void pay() {
    pause(); // paying
  }

  public void download() {
    read(); // the download
  }

  public void totalTwice() {
    total(); // the first total
    total(); // the second total
  }

  public void threeLambdas() {
    List.of(1).forEach(one -> library.accept(""));
    List.of(2).forEach(two -> library.accept(""));
    List.of(3).forEach(three -> library.accept(""));
  }

  public void filter() {
    for (int order : orders(3)) {
      isBlocked(order); // the filter
    }
  }

  private List<Integer> orders(int count) {
    database.accept("select orders");
    return IntStream.range(0, count).boxed().toList();
  }

  private String describe(int order) {
    String customer = customerOf(order);
    library.accept("");
    return customer;
  }

  private String customerOf(int order) {
    library.accept("org.hibernate.Session.find org.springframework.data.Repository.findById");
    database.accept("select customer"); // inside the loop
    return "customer " + order;
  }

  private void pause() {
    try {
      library.accept("java.lang.Thread.sleep");
    } catch (IllegalStateException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void read() {
    library.accept("java.io.FileInputStream.read");
  }

  private void total() {
    library.accept("");
    library.accept("");
  }

  private boolean isBlocked(int order) {
    library.accept("java.util.ArrayList.indexOf java.util.ArrayList.contains");
    return order < 0;
  }
}
