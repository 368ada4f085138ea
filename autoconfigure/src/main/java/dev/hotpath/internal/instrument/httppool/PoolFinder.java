package dev.hotpath.internal.instrument.httppool;

import dev.hotpath.internal.instrument.hook.Getters;
import dev.hotpath.internal.report.saturation.HttpLibrary;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;

/**
 * Finds the pool that a request will use. Pools are seldom beans, and no client has a getter for
 * its own, so this follows the fields by which one layer of a client delegates to the next.
 */
final class PoolFinder {

  /** Each filter or wrapper adds a layer. This also ends a cycle. */
  private static final int MOST_LAYERS = 12;

  private static final String NETTY_CLIENT = "reactor.netty.http.client.HttpClient";

  private static final Set<String> DELEGATES =
      Set.of(
          "org.springframework.http.client.ClientHttpRequest",
          "org.springframework.http.client.ClientHttpRequestFactory",
          "org.springframework.http.client.reactive.ClientHttpConnector",
          "org.springframework.web.reactive.function.client.ExchangeFunction",
          "feign.Client",
          "org.apache.hc.client5.http.classic.HttpClient",
          "org.apache.hc.client5.http.impl.async.CloseableHttpAsyncClient",
          "org.apache.hc.client5.http.io.HttpClientConnectionManager",
          "org.apache.hc.client5.http.nio.AsyncClientConnectionManager",
          "org.eclipse.jetty.client.HttpClient",
          "org.eclipse.jetty.client.Request",
          NETTY_CLIENT,
          "reactor.netty.resources.ConnectionProvider");

  private static final Map<String, HttpLibrary> OWNERS =
      Map.of(
          "org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager",
          HttpLibrary.APACHE,
          "org.apache.hc.client5.http.impl.nio.PoolingAsyncClientConnectionManager",
          HttpLibrary.APACHE,
          "reactor.netty.resources.PooledConnectionProvider",
          HttpLibrary.REACTOR_NETTY,
          "org.eclipse.jetty.client.HttpClient",
          HttpLibrary.JETTY);

  /** What a class is: the owner of a pool, Reactor Netty's client, or a holder of delegates. */
  private record Layer(@Nullable HttpLibrary library, boolean nettyClient, List<Field> delegates) {}

  private final Map<Class<?>, Layer> layers = new ConcurrentReferenceHashMap<>();

  /** Returns null for a client without a limit, such as the JDK's, and for an unknown one. */
  @Nullable ClientPool poolOf(Object request) {
    return find(request, MOST_LAYERS);
  }

  private @Nullable ClientPool find(@Nullable Object object, int layersLeft) {
    if (object == null || layersLeft == 0) {
      return null;
    }
    Layer layer = layers.computeIfAbsent(object.getClass(), PoolFinder::describe);
    if (layer.library() != null) {
      return new ClientPool(layer.library(), object);
    }
    if (layer.nettyClient()) {
      // Only the getter leads to the provider that clients share by default.
      return find(
          Getters.get(Getters.get(object, "configuration"), "connectionProvider"), layersLeft - 1);
    }
    for (Field delegate : layer.delegates()) {
      ClientPool pool = find(ReflectionUtils.getField(delegate, object), layersLeft - 1);
      if (pool != null) {
        return pool;
      }
    }
    return null;
  }

  private static Layer describe(Class<?> type) {
    List<Field> delegates = new ArrayList<>();
    try {
      for (Class<?> each = type; each != null; each = each.getSuperclass()) {
        if (OWNERS.containsKey(each.getName()) || each.getName().equals(NETTY_CLIENT)) {
          return new Layer(
              OWNERS.get(each.getName()), each.getName().equals(NETTY_CLIENT), List.of());
        }
        for (Field field : each.getDeclaredFields()) {
          if (DELEGATES.contains(field.getType().getName())
              && !Modifier.isStatic(field.getModifiers())
              && field.trySetAccessible()) {
            delegates.add(field);
          }
        }
      }
    } catch (LinkageError missingType) {
      // A field's type is not on the classpath, so the class hides its other fields too.
    }
    return new Layer(null, false, delegates);
  }
}
