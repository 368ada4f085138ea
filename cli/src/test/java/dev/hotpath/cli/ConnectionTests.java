package dev.hotpath.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.cli.testing.Stub;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionTests {

  private static final String SNAPSHOT = Snapshots.json(new Instance().call("pay", 5).snapshot());
  private static final String BASIC = "Basic YW5uOnMzY3JldA==";

  @ParameterizedTest
  @ValueSource(strings = {"report", "console", "check"})
  void refusedConnectionGetsOneLine(String command) throws IOException {
    String url = Stub.stopped();

    assertThat(Run.of(command, url).refusal()).contains(url, "refused", "Check that");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "401|no|HOTPATH_TOKEN",
        "403|no|forbidden (403)",
        "404|no|profiling.enabled=true",
        "500|no|See the application's log",
        "502|no|status 502",
        "200|<html>Sign in</html>|is not Hotpath's",
        "200|{\"status\":\"UP\"}|is not Hotpath's",
        "200|''|is not Hotpath's",
        "400|no\u001b[2J|no\\u001b[2J"
      })
  void answerThatIsNoReportGetsOneLineWithTheRemedy(int status, String body, String remedy)
      throws IOException {
    try (Stub stub = Stub.answering(status, body)) {
      assertThat(Run.of("report", stub.url()).refusal()).contains(stub.url(), remedy);
    }
  }

  @Test
  void routeOfTheApplicationIsNotTakenForTheEndpoint() throws IOException {
    try (Stub stub =
        new Stub(
            exchange -> {
              boolean route = exchange.getRequestURI().getPath().matches("/products/[^/]*");
              Stub.answer(exchange, route ? 400 : 404, "no");
            })) {
      assertThat(Run.of("report", stub.url() + "/products").refusal())
          .contains("/products/actuator/hotpath does not exist (404)");
    }
  }

  @Test
  void answerThatStallsAfterItsHeadersTimesOut() throws IOException {
    try (Stub stub = new Stub(exchange -> exchange.sendResponseHeaders(200, 1000))) {
      assertThat(Run.of("report", stub.url(), "--timeout", "300ms").refusal())
          .contains("300 ms", "--timeout");
    }
  }

  @Test
  void credentialsComeFromOptionsTheEnvironmentOrTheUrl() throws IOException {
    Map<String, String> basic = Map.of("HOTPATH_USER", "ann", "HOTPATH_PASSWORD", "s3cret");
    Map<String, String> bearer = Map.of("HOTPATH_TOKEN", "t0ken\n");
    try (Stub stub = Stub.answering(200, SNAPSHOT)) {
      Run.of(basic, false, "check", stub.url()).result();
      Run.of(bearer, false, "check", stub.url(), "--user", "ann:s3cret").result();
      Run.of("check", stub.url(), "--user", "ann", "--password", "s3cret").result();
      Run.of("check", stub.url().replace("//", "//ann:s3cret@")).result();
      Run.of(bearer, false, "check", stub.url()).result();
      Run.of(basic, false, "check", stub.url(), "--token", "other").result();

      assertThat(stub.authorizations)
          .containsExactly(BASIC, BASIC, BASIC, BASIC, "Bearer t0ken", "Bearer other");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "report URL --token s3cret",
        "report URL --token s3creté",
        "report URL --tokn s3cret",
        "report URL --tokn=s3cret",
        "report URL -ps3cret",
        "report URL --window --token=s3cret",
        "report URL --user ann:s3cret --token s3cret",
        "--token s3cret report URL",
        "report http://ann:s3cret@HOST",
        "report http://ann:s3cret@^@HOST",
        "report URL/?access_token=s3cret",
        "reprot http://ann:s3cret@HOST",
        "compare a b http://ann:s3cret@HOST"
      })
  void credentialsAreNeverEchoed(String line) throws IOException {
    try (Stub stub = Stub.answering(401, "no")) {
      String host = stub.url().replace("http://", "");
      String[] arguments = line.replace("URL", stub.url()).replace("HOST", host).split(" ", -1);

      assertThat(Run.of(arguments).refusal()).doesNotContain("s3cret");
    }
  }

  @Test
  void tokenThatAnErrorRepeatsIsHidden() throws IOException {
    try (Stub stub = Stub.answering(400, "Bad header: Bearer s3cret")) {
      assertThat(Run.of("report", stub.url(), "--token", "s3cret").refusal())
          .contains("Bad header: Bearer ***");
    }
  }

  @Test
  void redirectToAnotherServerIsFollowedWithoutCredentials() throws IOException {
    try (Stub other = Stub.answering(401, "no");
        Stub given = new Stub(exchange -> Stub.redirect(exchange, other.url() + "/hotpath"))) {
      assertThat(Run.of("check", given.url(), "--token", "s3cret").refusal())
          .contains(other.url(), "not sent on");
      assertThat(given.authorizations).containsExactly("Bearer s3cret");
      assertThat(other.authorizations).isEmpty();
    }
  }

  @Test
  void redirectWithinTheServerKeepsCredentials() throws IOException {
    try (Stub stub =
        new Stub(
            exchange -> {
              if (exchange.getRequestURI().getPath().equals("/moved")) {
                Stub.answer(exchange, 200, SNAPSHOT);
              } else {
                Stub.redirect(exchange, "/moved");
              }
            })) {
      Run.of("check", stub.url(), "--token", "t").result();

      assertThat(stub.authorizations).containsExactly("Bearer t", "Bearer t");
    }
  }

  @Test
  void redirectsInACircleEnd() throws IOException {
    try (Stub stub = new Stub(exchange -> Stub.redirect(exchange, "/again"))) {
      assertThat(Run.of("report", stub.url()).refusal()).contains("redirects more than 5 times");
    }
  }
}
