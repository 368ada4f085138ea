package dev.hotpath.internal.instrument.timeout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import java.io.IOException;
import java.util.stream.Stream;
import org.springframework.boot.SpringBootVersion;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.WebClient;

/** An application whose HTTP clients Boot configures, with the library that a test chooses. */
public final class BootClients {

  private static final boolean BOOT_3 = SpringBootVersion.getVersion().startsWith("3.");

  public static final String BLOCKING_TIMEOUT =
      BOOT_3 ? "spring.http.client.read-timeout" : "spring.http.clients.read-timeout";
  public static final String REACTIVE_TIMEOUT =
      BOOT_3 ? "spring.http.reactiveclient.read-timeout" : "spring.http.clients.read-timeout";

  private BootClients() {}

  public static TestApp start(String... properties) {
    return TestApp.plain()
        .with(new FakeClock())
        .with("logging.level.reactor.netty=off")
        .with(properties)
        .start();
  }

  /** An interceptor puts another layer between the request and the library, and changes nothing. */
  public static StuckCall restClient(String library, String... properties) throws IOException {
    String choice =
        BOOT_3 ? "spring.http.client.factory=" : "spring.http.clients.imperative.factory=";
    try (TestApp app = start(with(choice + library, properties))) {
      RestClient.Builder builder = app.bean(RestClient.Builder.class);
      StuckCall plain = get(app, builder.build());
      builder.requestInterceptor((request, body, next) -> next.execute(request, body));
      assertThat(get(app, builder.build()))
          .usingRecursiveComparison()
          .ignoringFields("warning")
          .isEqualTo(plain);
      return plain;
    }
  }

  public static StuckCall webClient(String library, String... properties) throws IOException {
    String choice =
        BOOT_3
            ? "spring.http.reactiveclient.connector="
            : "spring.http.clients.reactive.connector=";
    try (TestApp app = start(with(choice + library, properties))) {
      return get(
          app,
          app.bean(WebClient.Builder.class)
              .filter((request, next) -> next.exchange(request))
              .build());
    }
  }

  public static StuckCall get(TestApp app, RestClient client) throws IOException {
    return StuckCall.ofUnanswered(app, url -> client.get().uri(url).retrieve().toBodilessEntity());
  }

  public static StuckCall get(TestApp app, WebClient client) throws IOException {
    return StuckCall.ofUnanswered(
        app, url -> client.get().uri(url).retrieve().toBodilessEntity().block());
  }

  private static String[] with(String first, String... others) {
    return Stream.concat(Stream.of(first), Stream.of(others)).toArray(String[]::new);
  }
}
