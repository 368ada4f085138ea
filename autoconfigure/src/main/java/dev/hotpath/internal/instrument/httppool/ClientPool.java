package dev.hotpath.internal.instrument.httppool;

import dev.hotpath.internal.instrument.hook.Getters;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.report.saturation.HttpLibrary;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * One HTTP client's connections to all hosts. It only reads what the library keeps anyway, and does
 * so by name, because each library is optional.
 *
 * @param owner Apache's connection manager, Reactor Netty's connection provider or Jetty's client
 */
record ClientPool(HttpLibrary library, Object owner) {

  /** What the connections to one host look like at one moment. */
  record Level(int limit, int inUse, int waiting) {}

  /** There is none before the first connection, and several if the client sets them apart. */
  List<Level> levelsOf(Destination destination) {
    return switch (library) {
      case APACHE -> ofApache(destination);
      case REACTOR_NETTY -> ofReactorNetty(destination);
      case JETTY -> ofJetty(destination);
    };
  }

  private List<Level> ofApache(Destination destination) {
    List<Level> levels = new ArrayList<>();
    for (Object route : all(Getters.get(owner, "getRoutes"))) {
      Object host = Getters.get(route, "getTargetHost");
      Method stats =
          destination.is(Getters.get(host, "getHostName"), number(host, "getPort"))
              ? ReflectionUtils.findMethod(owner.getClass(), "getStats", route.getClass())
              : null;
      if (stats != null && stats.trySetAccessible()) {
        Object now = ReflectionUtils.invokeMethod(stats, owner, route);
        levels.add(
            new Level(number(now, "getMax"), number(now, "getLeased"), number(now, "getPending")));
      }
    }
    return levels;
  }

  private List<Level> ofReactorNetty(Destination destination) {
    List<Level> levels = new ArrayList<>();
    if (PrivateFields.get(owner, owner.getClass(), "channelPools") instanceof Map<?, ?> pools) {
      pools.forEach(
          (key, pool) -> {
            if (PrivateFields.get(key, key.getClass(), "holder") instanceof InetSocketAddress to
                && destination.is(to.getHostString(), to.getPort())) {
              Object now = Getters.get(pool, "metrics");
              int limit = number(now, "getMaxAllocatedSize");
              int waiting =
                  number(now, "allocatedSize") < limit ? 0 : number(now, "pendingAcquireSize");
              levels.add(new Level(limit, number(now, "acquiredSize"), waiting));
            }
          });
    }
    return levels;
  }

  private List<Level> ofJetty(Destination destination) {
    List<Level> levels = new ArrayList<>();
    for (Object each : all(Getters.get(owner, "getDestinations"))) {
      Object address = Getters.get(Getters.get(each, "getOrigin"), "getAddress");
      if (destination.is(Getters.get(address, "getHost"), number(address, "getPort"))) {
        Object pool = Getters.get(each, "getConnectionPool");
        int limit = number(pool, "getMaxConnectionCount");
        int inUse = number(pool, "getActiveConnectionCount");
        // Below the limit, a request is only queued while its own connection is opened.
        levels.add(
            new Level(limit, inUse, inUse < limit ? 0 : number(each, "getQueuedRequestCount")));
      }
    }
    return levels;
  }

  private static Iterable<?> all(@Nullable Object collection) {
    return collection instanceof Iterable<?> items ? items : List.of();
  }

  private static int number(@Nullable Object target, String getter) {
    return Getters.get(target, getter) instanceof Integer number ? number : 0;
  }
}
