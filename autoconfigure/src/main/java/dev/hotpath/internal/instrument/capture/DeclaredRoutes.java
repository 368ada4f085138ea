package dev.hotpath.internal.instrument.capture;

import java.util.Collection;
import java.util.stream.Stream;

/** Names routes before their first call, so that this call can be captured. */
public interface DeclaredRoutes {

  /** The names that the routes would have as roots. */
  Stream<String> names();

  /** A mapping without methods answers all of them. */
  static Stream<String> namesOf(
      Collection<? extends Enum<?>> methods, Collection<String> patterns) {
    Stream<String> answered =
        methods.isEmpty()
            ? Stream.of("GET", "POST", "PUT", "PATCH", "DELETE")
            : methods.stream().map(Enum::name);
    return answered.flatMap(
        method -> patterns.stream().map(path -> method + " " + (path.isEmpty() ? "/" : path)));
  }
}
