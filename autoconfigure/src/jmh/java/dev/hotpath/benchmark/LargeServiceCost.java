package dev.hotpath.benchmark;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The CPU time per request and the live heap of {@link ManyRoutes} under 200 connections: {@code
 * -Djmh.main=LargeServiceCost -Djmh.args="SETS TURNS [CONTENDER...]"}.
 *
 * <p>Each set has a fresh JVM for every contender, and these take turns. A turn is ten seconds
 * long, so it holds once whatever Hotpath does every ten seconds. With {@code -Dminutes=16} in
 * {@code jmh.flags}, the traffic goes on until every window is full before the heap is weighed.
 */
public final class LargeServiceCost {
  private static final int CONNECTIONS = 200;
  private static final int SLEEP_MS = 200;
  private static final int WARM_UP_REQUESTS = 60_000;
  private static final Duration TURN = Duration.ofSeconds(10);

  private LargeServiceCost() {}

  /** One JVM, with what has been measured of it. */
  private static final class Service {
    final ServerProcess server;
    CpuByThread cpu = CpuByThread.NONE;
    long requests;
    long heapBytes;

    Service(ServerProcess server) {
      this.server = server;
    }

    /** Most requests do not sleep, so that the compiler is done sooner. */
    void warmUp() throws IOException, InterruptedException {
      load(Duration.ofSeconds(1));
      try (RouteLoad load = new RouteLoad(server.address(), 4, 0)) {
        for (long sent = 0; sent < WARM_UP_REQUESTS; ) {
          sent += load.run(Duration.ofMillis(200));
        }
      }
      load(Duration.ofSeconds(3));
    }

    void load(Duration duration) throws IOException, InterruptedException {
      try (RouteLoad load = new RouteLoad(server.address(), CONNECTIONS, SLEEP_MS)) {
        load.run(duration);
      }
    }

    void takeTurn() throws IOException, InterruptedException {
      try (RouteLoad load = new RouteLoad(server.address(), CONNECTIONS, SLEEP_MS)) {
        // The sampler first spends what it has saved during the others' turns.
        load.run(TURN);
        CpuByThread before = server.cpuTimes();
        requests += load.run(TURN);
        cpu = cpu.plus(server.cpuTimes().since(before));
      }
    }

    double microsPerRequest() {
      return cpu.totalNs() / 1e3 / requests;
    }

    String describe() {
      String threads = cpu.describe(1e3 * requests);
      return String.format(
          Locale.ROOT, "%4.0f us, %5.1f MB (%s)", microsPerRequest(), heapBytes / 1e6, threads);
    }
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    int sets = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 6;
    int turns = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 2;
    List<Contender> contenders =
        new ArrayList<>(
            arguments.length > 2
                ? List.of(arguments).stream().skip(2).map(Contender::valueOf).toList()
                : List.of(Contender.values()));
    List<Map<Contender, Service>> results = new ArrayList<>();
    for (int set = 0; set < sets; set++) {
      results.add(runSet(contenders, turns));
      results.get(set).forEach((contender, service) -> print(contender, service.describe()));
      Collections.rotate(contenders, 1);
    }
    if (contenders.remove(Contender.OFF)) {
      contenders.stream().sorted().forEach(contender -> compare(contender, results));
    }
  }

  private static Map<Contender, Service> runSet(List<Contender> contenders, int turns)
      throws IOException, InterruptedException {
    Map<Contender, Service> services = new EnumMap<>(Contender.class);
    try {
      for (Contender contender : contenders) {
        Service service = new Service(contender.start(ManyRoutes.class));
        services.put(contender, service);
        service.warmUp();
      }
      List<Contender> order = new ArrayList<>(contenders);
      for (int turn = 0; turn < turns; turn++) {
        for (Contender contender : order) {
          services.get(contender).takeTurn();
        }
        Collections.reverse(order);
      }
      for (Map.Entry<Contender, Service> service : services.entrySet()) {
        if (service.getKey() == Contender.HOTPATH) {
          service.getValue().load(Duration.ofMinutes(Long.getLong("minutes", 0)));
        }
        service.getValue().heapBytes = service.getValue().server.liveHeapBytes();
      }
    } finally {
      services.values().forEach(service -> service.server.close());
    }
    return services;
  }

  private static void compare(Contender contender, List<Map<Contender, Service>> sets) {
    double[] cpu = new double[sets.size()];
    double[] heap = new double[sets.size()];
    for (int set = 0; set < sets.size(); set++) {
      Service measured = sets.get(set).get(contender);
      Service off = sets.get(set).get(Contender.OFF);
      cpu[set] = 100 * (measured.microsPerRequest() / off.microsPerRequest() - 1);
      heap[set] = (measured.heapBytes - off.heapBytes) / 1e6;
    }
    print(
        contender,
        "CPU time " + Contender.meanOf(cpu, "%") + ", heap " + Contender.meanOf(heap, " MB"));
  }

  private static void print(Contender contender, String figures) {
    System.out.printf(Locale.ROOT, "%-22s %s%n", contender.title, figures);
  }
}
