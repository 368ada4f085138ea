package dev.hotpath.internal.instrument.sampling;

import static dev.hotpath.internal.instrument.sampling.MadeUpStacks.MILLISECOND;

import dev.hotpath.internal.instrument.root.RootCall;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/**
 * Real threads that take turns on the fake clock, so that a run depends only on its seed. It adds
 * up the true time of each line, to hold the report against.
 */
final class SimulatedThreads implements AutoCloseable {
  private final MadeUpStacks app;
  private final List<ExecutorService> threads = new ArrayList<>();
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingDouble(Event::at).thenComparingLong(Event::order));
  private final Map<String, Double> trueMillis = new HashMap<>();
  private double now;
  private long order;

  /** A part of a call, at a line of {@code com.acme.Shop.run}. */
  record Phase(int line, double millis) {}

  record Call(String root, List<Phase> phases) {}

  private record Event(double at, long order, Runnable action) {}

  SimulatedThreads(MadeUpStacks app) {
    this.app = app;
  }

  static String locationOf(int line) {
    return "com.acme.Shop.run(Shop.java:" + line + ")";
  }

  /** Adds a thread that makes one call after another for this long. */
  void add(double millis, Supplier<Call> calls) {
    ExecutorService thread = Executors.newSingleThreadExecutor();
    threads.add(thread);
    Thread worker = on(thread, Thread::currentThread);
    after(0, () -> begin(thread, worker, calls, millis));
  }

  void run() {
    for (Event event = events.poll(); event != null; event = events.poll()) {
      app.pass(event.at() - now + 0.5 / MILLISECOND);
      now = event.at();
      event.action().run();
    }
  }

  /** The true share of a line in all the time of the calls, in percent. */
  double truePercent(int line) {
    double all = trueMillis.values().stream().mapToDouble(Double::doubleValue).sum();
    return 100 * trueMillis.get(locationOf(line)) / all;
  }

  @Override
  public void close() {
    threads.forEach(ExecutorService::shutdown);
  }

  private void begin(ExecutorService thread, Thread worker, Supplier<Call> calls, double until) {
    Call call = calls.get();
    RootCall root = on(thread, () -> app.roots.enter(app.roots.named(call.root())));
    double offset = 0;
    for (Phase phase : call.phases()) {
      after(
          offset, () -> app.show(worker, MadeUpStacks.SLEEP, "com.acme.Shop.run:" + phase.line()));
      trueMillis.merge(locationOf(phase.line()), phase.millis(), Double::sum);
      offset += phase.millis();
    }
    after(
        offset,
        () -> {
          CompletableFuture.runAsync(root::end, thread).join();
          if (now < until) {
            begin(thread, worker, calls, until);
          }
        });
  }

  private void after(double millis, Runnable action) {
    events.add(new Event(now + millis, order++, action));
  }

  private static <T> T on(ExecutorService thread, Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, thread).join();
  }
}
