package dev.hotpath.autoconfigure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.testing.TestApp;
import java.net.URI;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;

/** What the dashboard does, under real Spring Security and on a management port of its own. */
class DashboardSecurityTests {

  private static final String BROWSER = "text/html,application/xml;q=0.9,*/*;q=0.8";
  private static final String APPLICATIONS_POLICY = "default-src 'self'";
  private static final String LOGIN =
      "Basic " + Base64.getEncoder().encodeToString("ada:secret".getBytes(UTF_8));

  @Test
  void pageAndActionsWorkOnServlets() {
    check(TestApp.mvc(ServletSecurity.class));
  }

  @Test
  void pageAndActionsWorkOnWebFlux() {
    check(TestApp.webFlux(ReactiveSecurity.class));
  }

  private static void check(TestApp.Builder application) {
    application.with(
        "test.with=security",
        "spring.security.user.name=ada",
        "spring.security.user.password=secret",
        "management.server.port=0",
        "management.server.address=127.0.0.1",
        "management.server.base-path=/ops");
    try (TestApp app = application.start()) {
      String port = app.context().getEnvironment().getProperty("local.management.port");
      URI endpoint = URI.create("http://127.0.0.1:" + port + "/ops/actuator/hotpath");

      assertThat(TestApp.send("GET", endpoint, "", "Accept", BROWSER).statusCode()).isEqualTo(401);
      HttpResponse<String> page = send("GET", endpoint, "", "Accept", BROWSER);
      assertThat(page.body()).contains("\"live\":{}");
      assertThat(page.headers().allValues("Content-Security-Policy"))
          .singleElement()
          .asString()
          .contains("default-src 'none'", "script-src 'sha256-", "frame-ancestors 'none'");
      assertThat(page.headers().firstValue("Hotpath-Csrf-Token")).isEmpty();

      HttpResponse<String> asked = send("GET", endpoint, "", "Hotpath-Csrf", "fetch");
      String session = header(asked, "Set-Cookie").split(";", 2)[0];
      String[] bare = {"Content-Type", "application/json", "Cookie", session};
      String[] token = {header(asked, "Hotpath-Csrf-Header"), header(asked, "Hotpath-Csrf-Token")};
      String pause = "{\"paused\": true}";

      assertThat(send("POST", endpoint, pause, bare).statusCode()).isIn(401, 403);
      assertThat(app.report().paused()).isFalse();
      assertThat(send("POST", endpoint, pause, both(bare, token)).statusCode()).isEqualTo(204);
      assertThat(app.report().paused()).isTrue();
      assertThat(send("DELETE", endpoint, "", both(bare, token)).statusCode()).isEqualTo(204);
    }
  }

  private static HttpResponse<String> send(String method, URI uri, String body, String... headers) {
    return TestApp.send(method, uri, body, both(headers, "Authorization", LOGIN));
  }

  private static String[] both(String[] headers, String... more) {
    return Stream.concat(Stream.of(headers), Stream.of(more)).toArray(String[]::new);
  }

  private static String header(HttpResponse<String> response, String name) {
    return response.headers().firstValue(name).orElseThrow(() -> new AssertionError("no " + name));
  }

  static class ServletSecurity {
    @Bean
    SecurityFilterChain chain(HttpSecurity http) throws Exception {
      return http.authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
          .httpBasic(Customizer.withDefaults())
          .headers(h -> h.contentSecurityPolicy(csp -> csp.policyDirectives(APPLICATIONS_POLICY)))
          .build();
    }
  }

  static class ReactiveSecurity {
    @Bean
    SecurityWebFilterChain chain(ServerHttpSecurity http) {
      return http.authorizeExchange(exchanges -> exchanges.anyExchange().authenticated())
          .httpBasic(Customizer.withDefaults())
          .headers(h -> h.contentSecurityPolicy(csp -> csp.policyDirectives(APPLICATIONS_POLICY)))
          .build();
    }
  }
}
