package dev.hotpath.internal.instrument.timeout;

import static dev.hotpath.internal.instrument.timeout.CallTimeout.shortest;
import static dev.hotpath.internal.instrument.timeout.ClientFields.field;
import static dev.hotpath.internal.instrument.timeout.ClientFields.getter;
import static dev.hotpath.internal.instrument.timeout.ClientFields.isFrom;
import static dev.hotpath.internal.instrument.timeout.ClientFields.required;

import java.lang.reflect.Method;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Apache's client takes the first time-out that is set: the request's, the connection's, and then
 * the socket's.
 */
final class ApacheTimeouts {

  private static final String APACHE = "org.apache.hc.";

  private ApacheTimeouts() {}

  static @Nullable CallTimeout ofRequest(Object request, String remedy) {
    return of(
        required(request, "httpClient"),
        getter(required(request, "httpContext"), "getRequestConfig"),
        remedy);
  }

  static @Nullable CallTimeout ofFactory(Object factory, String remedy) {
    if (field(factory, "httpContextFactory") != null) {
      return null;
    }
    Object client = required(factory, "httpClient");
    long millis = (Long) required(factory, "readTimeout");
    return millis >= 0
        ? shortest(remedy, millis)
        : of(client, field(client, "defaultConfig"), remedy);
  }

  static @Nullable CallTimeout ofConnector(Object connector, String remedy) {
    Object client = required(connector, "client");
    return isFrom(field(connector, "contextProvider"), "org.springframework.")
        ? of(client, field(client, "defaultConfig"), remedy)
        : null;
  }

  private static @Nullable CallTimeout of(
      Object client, @Nullable Object requestConfig, String remedy) {
    if (!isFrom(client, APACHE)) {
      return null;
    }
    Object timeout = requestConfig == null ? null : field(requestConfig, "responseTimeout");
    if (timeout == null) {
      boolean async = isFrom(client, APACHE + "client5.http.impl.async.");
      Object manager = required(client, async ? "manager" : "connManager");
      if (!isFixed(manager, "connectionConfigResolver")) {
        return null;
      }
      timeout = field(resolve(manager, "resolveConnectionConfig"), "socketTimeout");
      if (timeout == null && async) {
        timeout =
            field(
                ((Object[]) required(client, "ioReactor", "workers"))[0],
                "reactorConfig",
                "soTimeout");
      } else if (timeout == null && isFixed(manager, "socketConfigResolver")) {
        timeout = field(resolve(manager, "resolveSocketConfig"), "soTimeout");
      }
    }
    return timeout == null ? null : shortest(remedy, getter(timeout, "toMilliseconds"));
  }

  /** The library's own resolvers give one configuration for every route. */
  private static boolean isFixed(Object manager, String resolverField) {
    Object resolver = field(manager, resolverField);
    return resolver == null || isFrom(resolver, APACHE);
  }

  private static @Nullable Object resolve(Object manager, String name) {
    Method method =
        Objects.requireNonNull(
            ReflectionUtils.findMethod(manager.getClass(), name, (Class<?>[]) null));
    ReflectionUtils.makeAccessible(method);
    return ReflectionUtils.invokeMethod(method, manager, new Object[1]);
  }
}
