package dev.hotpath.autoconfigure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Profiler;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestApp;
import java.net.URI;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.userdetails.MapReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.util.matcher.ServerWebExchangeMatcher;
import org.springframework.security.web.util.matcher.RequestMatcher;
import org.springframework.util.ClassUtils;

/**
 * The endpoint under real Spring Security with CSRF protection, on a management port and base path.
 * All else is open, so that a route that {@code EndpointRequest} missed would answer.
 */
@Tag("slow")
class EndpointSecurityTests {

  private static final String BROWSER = "text/html,application/xml;q=0.9,*/*;q=0.8";
  private static final String APPLICATIONS_POLICY = "default-src 'self'";
  private static final String PAUSE = "{\"paused\": true}";
  private static final String NOBODY = "None";
  private static final String GUEST = basic("guest");
  private static final String OPS = basic("ops");

  @Nested
  class OnServlets extends Checks {
    @Override
    TestApp.Builder application() {
      return TestApp.mvc(ServletSecurity.class);
    }
  }

  @Nested
  class OnWebFlux extends Checks {
    @Override
    TestApp.Builder application() {
      // On Boot 4, Tomcat and Netty each define the management server; the tests have both.
      return TestApp.webFlux(ReactiveSecurity.class)
          .with("spring.main.allow-bean-definition-overriding=true");
    }
  }

  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  abstract static class Checks {

    private TestApp app;

    abstract TestApp.Builder application();

    @BeforeAll
    void start() {
      app =
          application()
              .with("test.with=security")
              .with("management.server.port=0", "management.server.address=127.0.0.1")
              .with(
                  "management.server.base-path=/ops", "management.endpoints.web.base-path=/manage")
              .start();
    }

    @AfterAll
    void stop() {
      app.close();
    }

    @BeforeEach
    void measure() {
      app.bean(Profiler.class).resume();
      app.bean(Profiler.class).record("secret", Duration.ofMillis(1));
    }

    @Test
    void noRouteOrFormatAnswersWithoutAuthority() {
      Stream<String> formats = Stream.of(Format.values()).map(format -> "?format=" + format.key());
      Stream<String> sections = Sections.ALL.stream().map(s -> "/" + s.name() + "?id=secret");

      for (String request : Stream.concat(formats, sections).toList()) {
        // No capture has that id.
        int allowed = request.startsWith("/captures?") ? 404 : 200;
        assertThat(statusesOf(request)).as(request).containsExactly(401, 403, allowed);
      }
      assertThat(statusesOf("", "Accept", BROWSER)).containsExactly(401, 403, 200);
      assertThat(statusesOf("", "Hotpath-Csrf", "fetch")).containsExactly(401, 403, 200);
    }

    @Test
    void applicationsOwnPortDoesNotServeIt() {
      for (String path : List.of("/ops/manage/hotpath", "/manage/hotpath", "/actuator/hotpath")) {
        assertThat(app.get(path, "Authorization", OPS).statusCode()).as(path).isEqualTo(404);
      }
    }

    @Test
    void pageHasItsOwnPolicyAndNoToken() {
      HttpResponse<String> page = send("GET", "", OPS, "Accept", BROWSER);

      assertThat(page.body()).contains("\"live\":{\"history\":false}");
      assertThat(page.headers().allValues("Content-Security-Policy"))
          .singleElement()
          .asString()
          .contains("default-src 'none'", "script-src 'sha256-", "frame-ancestors 'none'");
      assertThat(page.headers().firstValue("Hotpath-Csrf-Token")).isEmpty();
    }

    @Test
    void pauseAndResetNeedBothAuthorityAndTheToken() {
      HttpResponse<String> asked = send("GET", "", OPS, "Hotpath-Csrf", "fetch");
      String[] session = {"Cookie", header(asked, "Set-Cookie").split(";", 2)[0]};
      String[] token =
          both(session, header(asked, "Hotpath-Csrf-Header"), header(asked, "Hotpath-Csrf-Token"));

      for (String method : List.of("POST", "DELETE")) {
        assertThat(send(method, "", OPS, session).statusCode()).isIn(401, 403);
        assertThat(send(method, "", NOBODY, token).statusCode()).isEqualTo(401);
        assertThat(send(method, "", GUEST, token).statusCode()).isEqualTo(403);
      }
      assertThat(app.report().paused()).isFalse();
      assertThat(app.report().functions()).isNotEmpty();

      assertThat(send("POST", "", OPS, token).statusCode()).isEqualTo(204);
      assertThat(send("DELETE", "", OPS, token).statusCode()).isEqualTo(204);
      assertThat(app.report().paused()).isTrue();
      assertThat(app.report().functions()).isEmpty();
    }

    private List<Integer> statusesOf(String request, String... headers) {
      return Stream.of(NOBODY, GUEST, OPS)
          .map(user -> send("GET", request, user, headers).statusCode())
          .toList();
    }

    private HttpResponse<String> send(
        String method, String request, String user, String... headers) {
      String port = app.context().getEnvironment().getRequiredProperty("local.management.port");
      return TestApp.send(
          method,
          URI.create("http://127.0.0.1:" + port + "/ops/manage/hotpath" + request),
          method.equals("POST") ? PAUSE : "",
          both(headers, "Authorization", user, "Content-Type", "application/json"));
    }
  }

  private static String[] both(String[] headers, String... more) {
    return Stream.concat(Stream.of(headers), Stream.of(more)).toArray(String[]::new);
  }

  private static String header(HttpResponse<String> response, String name) {
    return response.headers().firstValue(name).orElseThrow(() -> new AssertionError("no " + name));
  }

  private static String basic(String user) {
    return "Basic " + Base64.getEncoder().encodeToString((user + ":test").getBytes(UTF_8));
  }

  /** Boot 4 moved {@code EndpointRequest}. */
  private static Object endpointRequest(String stack) throws ReflectiveOperationException {
    String old =
        "org.springframework.boot.actuate.autoconfigure.security.%s.EndpointRequest"
            .formatted(stack);
    String moved =
        "org.springframework.boot.security.autoconfigure.actuate.web.%s.EndpointRequest"
            .formatted(stack);
    return Class.forName(ClassUtils.isPresent(old, null) ? old : moved)
        .getMethod("to", String[].class)
        .invoke(null, (Object) new String[] {"hotpath"});
  }

  abstract static class Accounts {
    /** The weakest there is, because each request logs in. */
    @Bean
    PasswordEncoder encoder() {
      return new BCryptPasswordEncoder(4);
    }

    static List<UserDetails> accounts(PasswordEncoder encoder) {
      return List.of(
          User.withUsername("ops").password(encoder.encode("test")).roles("OPS").build(),
          User.withUsername("guest").password(encoder.encode("test")).roles("GUEST").build());
    }
  }

  static class ServletSecurity extends Accounts {
    @Bean
    InMemoryUserDetailsManager users(PasswordEncoder encoder) {
      return new InMemoryUserDetailsManager(accounts(encoder));
    }

    @Bean
    SecurityFilterChain chain(HttpSecurity http) throws Exception {
      RequestMatcher hotpath = (RequestMatcher) endpointRequest("servlet");
      return http.authorizeHttpRequests(
              rules -> rules.requestMatchers(hotpath).hasRole("OPS").anyRequest().permitAll())
          .httpBasic(Customizer.withDefaults())
          .headers(h -> h.contentSecurityPolicy(csp -> csp.policyDirectives(APPLICATIONS_POLICY)))
          .build();
    }
  }

  static class ReactiveSecurity extends Accounts {
    @Bean
    MapReactiveUserDetailsService users(PasswordEncoder encoder) {
      return new MapReactiveUserDetailsService(accounts(encoder));
    }

    @Bean
    SecurityWebFilterChain chain(ServerHttpSecurity http) throws ReflectiveOperationException {
      ServerWebExchangeMatcher hotpath = (ServerWebExchangeMatcher) endpointRequest("reactive");
      return http.authorizeExchange(
              rules -> rules.matchers(hotpath).hasRole("OPS").anyExchange().permitAll())
          .httpBasic(Customizer.withDefaults())
          .headers(h -> h.contentSecurityPolicy(csp -> csp.policyDirectives(APPLICATIONS_POLICY)))
          .build();
    }
  }
}
