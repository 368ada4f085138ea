package dev.hotpath.internal.instrument.route;

import java.util.Collection;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.method.HandlerMethod;

/** Tells Actuator's requests from the application's. */
public final class ActuatorRequests {

  private static final ClassValue<Boolean> IS_ENDPOINT =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          String name = type.getName();
          return name.startsWith("org.springframework.boot.") && name.contains(".actuate.");
        }
      };

  private final SingletonSupplier<String[]> paths;

  /** Takes the paths of the endpoints on the application's own port, once they are needed. */
  public ActuatorRequests(Supplier<Collection<String>> paths) {
    this.paths = SingletonSupplier.of(() -> paths.get().toArray(String[]::new));
  }

  /** Known from the start, and also for a request that security turns away. */
  boolean hasPath(String path) {
    for (String root : paths.obtain()) {
      if (path.startsWith(root)
          && (path.length() == root.length() || path.charAt(root.length()) == '/')) {
        return true;
      }
    }
    return false;
  }

  /** The command line tries the paths at which the endpoint may be, and all but one are wrong. */
  static boolean isSearchForEndpoint(String path, Function<String, @Nullable String> headers) {
    return path.contains("/hotpath")
        && "hotpath-cli".equals(headers.apply("User-Agent"))
        && path.matches(".*/hotpath(/[a-z]+)?");
  }

  /** Catches the rest: the page of links, and health groups with paths of their own. */
  static boolean isHandler(@Nullable Object handler) {
    return handler instanceof HandlerMethod method && IS_ENDPOINT.get(method.getBeanType());
  }
}
