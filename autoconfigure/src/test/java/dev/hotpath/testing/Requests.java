package dev.hotpath.testing;

import static org.awaitility.Awaitility.await;

import dev.hotpath.RouteRow;
import java.time.Duration;
import java.util.Optional;

/** A response can reach the client just before its request ends in the server. */
public final class Requests {

  private Requests() {}

  /** The route's row, once it has this many calls. */
  public static RouteRow awaitRoute(TestApp app, String name, long calls) {
    return await(name)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofSeconds(20))
        .until(
            () ->
                app.report().routes().stream()
                    .filter(row -> row.name().equals(name) && row.calls() >= calls)
                    .findAny(),
            Optional::isPresent)
        .orElseThrow();
  }
}
