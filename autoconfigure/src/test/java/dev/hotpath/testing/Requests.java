package dev.hotpath.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.RouteRow;
import java.time.Duration;
import java.util.Collections;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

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

  /** Returns the time that all clients waited for their answers. */
  public static long sendAtOnce(TestApp app, String path, int clients, int each) throws Exception {
    Callable<Long> client =
        () -> {
          long start = System.nanoTime();
          for (int i = 0; i < each; i++) {
            assertThat(app.get(path).statusCode()).isEqualTo(200);
          }
          return System.nanoTime() - start;
        };
    ExecutorService threads = Executors.newFixedThreadPool(clients);
    try {
      long allNs = 0;
      for (Future<Long> done : threads.invokeAll(Collections.nCopies(clients, client))) {
        allNs += done.get();
      }
      return allNs;
    } finally {
      threads.shutdownNow();
    }
  }
}
