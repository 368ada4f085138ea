package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hotpath.RouteRow;
import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Shop;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.cli.testing.Stub;
import dev.hotpath.internal.report.live.ReaderQueue;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A URL that is not the endpoint's own. */
@Tag("slow")
class EndpointSearchTests {

  private static final String SNAPSHOT = Snapshots.json(new Instance().call("pay", 5).snapshot());

  @Test
  void contextPathIsNamedAsACauseAndABasePathOfManagementIsFound() throws IOException {
    try (Shop shop =
        new Shop(
            "server.servlet.context-path=/shop",
            "management.endpoints.web.base-path=/management")) {
      shop.profiler().reset();
      shop.record("pay", 3, 5);

      assertThat(Run.of("why", shop.url()).refusal()).contains("context path", "whole URL");
      assertThat(Run.of("report", shop.url() + "/shop").result()).contains("pay");
      assertThat(Run.of("report", shop.url() + "/shop/management").result()).contains("pay");
      assertSearchLeftNoRow(shop, "/shop/nowhere");
    }
  }

  @Test
  void accessOfNoneIsNamedAsACause() throws IOException {
    try (Shop shop = new Shop("management.endpoint.hotpath.access=none")) {
      shop.profiler().reset();

      assertThat(Run.of("why", shop.url()).refusal())
          .contains("management.endpoint.hotpath.access")
          .doesNotContain("credentials", "login");
      assertSearchLeftNoRow(shop, "/nowhere");
    }
  }

  /** An application may answer an unknown path with its page, its login or its error handler. */
  @ParameterizedTest
  @CsvSource({"200, <html>", "401, no", "403, no", "404, no", "405, no", "500, no"})
  void searchGoesOnWhateverAnUnknownPathAnswers(int status, String body) throws IOException {
    try (Stub stub = atManagement(200, SNAPSHOT, status, body)) {
      assertThat(Run.of("report", stub.url()).result()).contains("pay");
    }
  }

  @Test
  void pathThatWantsCredentialsIsNamedAmongThoseThatDoNot() throws IOException {
    try (Stub stub = atManagement(401, "", 200, "<html>")) {
      assertThat(Run.of("why", stub.url()).refusal())
          .contains("/management/hotpath wants credentials (401)", "HOTPATH_TOKEN");
    }
  }

  @Test
  void applicationsOwnPageIsNotBlamedOnALogin() throws IOException {
    try (Stub stub = Stub.answering(200, "<html>")) {
      assertThat(Run.of("why", stub.url()).refusal())
          .contains("base path")
          .doesNotContain("credentials", "login");
    }
  }

  @Test
  void redirectToAPageIsTakenForALogin() throws IOException {
    try (Stub stub =
        new Stub(
            exchange -> {
              if (exchange.getRequestURI().getPath().equals("/login")) {
                Stub.answer(exchange, 200, "<html>");
              } else {
                Stub.redirect(exchange, "/login");
              }
            })) {
      assertThat(Run.of("why", stub.url()).refusal()).contains("/login", "HOTPATH_USER");
    }
  }

  @Test
  void rejectedPasswordIsSentOnlyOnce() throws IOException {
    try (Stub stub = Stub.answering(401, "no")) {
      assertThat(Run.of("why", stub.url(), "--user", "ann:wrong").refusal())
          .contains("rejected the credentials", "base path");
      assertThat(stub.authorizations).hasSize(1);
    }
  }

  @Test
  void busyApplicationIsAskedAgainWhenItSaysSo() throws IOException {
    AtomicInteger requests = new AtomicInteger();
    try (Stub stub =
        new Stub(
            exchange -> {
              exchange.getResponseHeaders().add("Retry-After", "0");
              Stub.answer(exchange, requests.incrementAndGet() < 3 ? 503 : 200, SNAPSHOT);
            })) {
      assertThat(Run.of("report", stub.url(), "--timeout=1m").result()).contains("pay");
    }
  }

  @Test
  void applicationThatIsBusyBeyondTheTimeoutSaysSo() throws IOException {
    try (Stub stub =
        new Stub(
            exchange -> {
              exchange.getResponseHeaders().add("Retry-After", "3600");
              Stub.answer(exchange, 503, "");
            })) {
      assertThat(Run.of("report", stub.url()).refusal()).contains("busy (503)", "--timeout");
    }
  }

  @Test
  void applicationWithAFullHeapIsNotAskedAgainAndGivesItsReason() throws IOException {
    Supplier<String> tooLarge =
        () -> {
          throw new OutOfMemoryError();
        };
    String reason =
        catchThrowable(() -> new ReaderQueue(ReaderQueue.LONGEST_WAIT).inTurnOrRefuse(tooLarge))
            .getMessage();
    AtomicInteger requests = new AtomicInteger();
    try (Stub stub =
        new Stub(
            exchange -> {
              requests.incrementAndGet();
              exchange.getResponseHeaders().add("Retry-After", "0");
              Stub.answer(exchange, 503, "{\"message\":\"" + reason + "\"}");
            })) {
      assertThat(Run.of("report", stub.url()).refusal()).contains(reason);
      assertThat(requests).hasValue(1);
    }
  }

  private static Stub atManagement(int status, String body, int otherStatus, String otherBody)
      throws IOException {
    return new Stub(
        exchange -> {
          boolean endpoint = exchange.getRequestURI().getPath().startsWith("/management/hotpath");
          Stub.answer(exchange, endpoint ? status : otherStatus, endpoint ? body : otherBody);
        });
  }

  /** One request of another client shows that the shop does count unknown paths. */
  private static void assertSearchLeftNoRow(Shop shop, String unknownPath) throws IOException {
    assertThat(statusOf(shop.url() + unknownPath)).isEqualTo(404);
    await().atMost(Duration.ofMinutes(1)).until(() -> !shop.profiler().report().routes().isEmpty());
    assertThat(shop.profiler().report().routes())
        .extracting(RouteRow::name, RouteRow::calls)
        .containsExactly(tuple("<unmatched>", 1L));
  }

  private static int statusOf(String url) throws IOException {
    return ((HttpURLConnection) URI.create(url).toURL().openConnection()).getResponseCode();
  }
}
