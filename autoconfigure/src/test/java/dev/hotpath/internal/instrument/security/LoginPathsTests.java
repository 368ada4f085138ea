package dev.hotpath.internal.instrument.security;

import static dev.hotpath.testing.Requests.awaitRoute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hotpath.RouteRow;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;

@Tag("slow")
class LoginPathsTests {

  static class ServletLogin {
    @Bean
    SecurityFilterChain chain(HttpSecurity http) throws Exception {
      return http.csrf(csrf -> csrf.disable())
          .authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
          .formLogin(Customizer.withDefaults())
          .logout(logout -> logout.logoutUrl("/leave"))
          .build();
    }
  }

  static class ReactiveLogin {
    @Bean
    SecurityWebFilterChain chain(ServerHttpSecurity http) {
      return http.csrf(csrf -> csrf.disable())
          .authorizeExchange(requests -> requests.anyExchange().authenticated())
          .formLogin(Customizer.withDefaults())
          .logout(logout -> logout.logoutUrl("/leave"))
          .build();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void loginAndLogoutAreNamedAndOtherPathsAreNot(boolean servlet) {
    OffAndOn.of(
            () ->
                (servlet ? TestApp.mvc(ServletLogin.class) : TestApp.webFlux(ReactiveLogin.class))
                    .with(
                        "test.with=start-up,security", "spring.security.user.password={noop}right"))
        .whenOn(
            app -> {
              awaitRoute(app, "POST /login", 2);
              awaitRoute(app, "GET /login", 1);
              awaitRoute(app, "POST /leave", 1);
              awaitRoute(app, "<unmatched>", 2);
              assertThat(app.report().routes())
                  .extracting(RouteRow::name, RouteRow::calls)
                  .containsExactlyInAnyOrder(
                      tuple("<start-up>", 1L),
                      tuple("POST /login", 2L),
                      tuple("GET /login", 1L),
                      tuple("POST /leave", 1L),
                      tuple("<unmatched>", 2L));
            })
        .assertSame(
            (app, seen) -> {
              seen.value("page", app.get("/login").statusCode());
              post(app, seen, "/login", "username=user&password=right");
              post(app, seen, "/login", "username=user&password=wrong");
              post(app, seen, "/leave", "");
              post(app, seen, "/login/1", "");
              post(app, seen, "/anything", "");
            });
  }

  private static void post(TestApp app, Observations seen, String path, String form) {
    HttpResponse<String> response =
        TestApp.send(
            "POST", app.uri(path), form, "Content-Type", "application/x-www-form-urlencoded");
    String location = response.headers().firstValue("Location").orElse("");
    seen.value(path, response.statusCode() + location.replaceAll(":\\d+|;jsessionid=\\w+", ""));
  }
}
