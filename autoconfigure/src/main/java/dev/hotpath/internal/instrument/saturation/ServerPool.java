package dev.hotpath.internal.instrument.saturation;

import static dev.hotpath.internal.instrument.hook.Getters.get;
import static dev.hotpath.internal.instrument.hook.Getters.number;

import dev.hotpath.internal.instrument.hook.CannotHookException;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.report.saturation.SaturationSection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one embedded Tomcat connector or Jetty server. They are reached through public
 * getters by name, because Boot 4 has moved the types that lead to them.
 *
 * @param name {@code Tomcat} or {@code Jetty}, with the port if Tomcat has several pools
 */
record ServerPool(String name, Supplier<Level> level) {

  /** What the pool looks like at one moment. */
  record Level(int limit, int inUse, int waiting) {}

  /** There are none without a web server, on Netty or Undertow, or with virtual threads. */
  static List<ServerPool> of(Object context) {
    Object server = get(context, "getWebServer");
    Object tomcat = get(server, "getTomcat");
    return tomcat != null
        ? ofTomcat(tomcat)
        : ofJetty(get(get(server, "getServer"), "getThreadPool"));
  }

  private static List<ServerPool> ofTomcat(Object tomcat) {
    List<ServerPool> pools = new ArrayList<>();
    Set<Object> seen = new HashSet<>();
    if (get(get(tomcat, "getService"), "findConnectors") instanceof Object[] connectors) {
      for (Object connector : connectors) {
        Object executor = get(get(connector, "getProtocolHandler"), "getExecutor");
        Supplier<Level> level = executor != null && seen.add(executor) ? levelOf(executor) : null;
        if (level != null) {
          String port = pools.isEmpty() ? "" : " on port " + get(connector, "getLocalPort");
          pools.add(new ServerPool(SaturationSection.TOMCAT + port, level));
        }
      }
    }
    return pools;
  }

  /** A task is also queued on its way to an idle thread, so only those beyond the limit wait. */
  private static @Nullable Supplier<Level> levelOf(Object executor) {
    IntSupplier limit = number(executor, "getMaximumPoolSize", "getMaxThreads");
    IntSupplier demand = demandOf(executor);
    if (limit == null || demand == null) {
      return null;
    }
    return () -> {
      int most = limit.getAsInt();
      int tasks = demand.getAsInt();
      return new Level(most, tasks, tasks - most);
    };
  }

  private static @Nullable IntSupplier demandOf(Object executor) {
    // Tomcat's own pool keeps this count, which needs no lock to read.
    IntSupplier submitted = number(executor, "getSubmittedCount");
    if (submitted != null) {
      return submitted;
    }
    IntSupplier active = number(executor, "getActiveCount");
    IntSupplier queued =
        executor instanceof ThreadPoolExecutor pool
            ? () -> pool.getQueue().size()
            : number(executor, "getQueueSize");
    return active == null || queued == null ? null : () -> active.getAsInt() + queued.getAsInt();
  }

  /** Jetty takes its acceptors and selectors from the same pool, and they serve no request. */
  private static List<ServerPool> ofJetty(@Nullable Object pool) {
    if (pool == null || get(pool, "getVirtualThreadsExecutor") != null) {
      return List.of();
    }
    IntSupplier limit = number(pool, "getMaxAvailableThreads");
    IntSupplier inUse = number(pool, "getUtilizedThreads");
    IntSupplier queued = number(pool, "getQueueSize");
    if (limit == null
        || inUse == null
        || queued == null
        || !(jobsOf(pool) instanceof Collection<?> jobs)) {
      return List.of();
    }
    Supplier<Level> level =
        () -> {
          int most = limit.getAsInt();
          int beyondIdleThreads = queued.getAsInt();
          int waiting = beyondIdleThreads == 0 ? 0 : Math.min(beyondIdleThreads, requestsIn(jobs));
          return new Level(most, waiting > 0 ? most : inUse.getAsInt(), waiting);
        };
    return List.of(new ServerPool(SaturationSection.JETTY, level));
  }

  private static @Nullable Object jobsOf(Object pool) {
    try {
      return PrivateFields.get(pool, pool.getClass(), "_jobs");
    } catch (CannotHookException anotherKindOfPool) {
      return null;
    }
  }

  /** A full Jetty queues about one task of its own with each request, to get a spare thread. */
  private static int requestsIn(Collection<?> jobs) {
    int requests = 0;
    for (Object job : jobs.toArray()) {
      String type = job.getClass().getName();
      if (!type.startsWith("org.eclipse.jetty.util.thread.")
          && !type.endsWith("$DestroyEndPoint")) {
        requests++;
      }
    }
    return requests;
  }
}
