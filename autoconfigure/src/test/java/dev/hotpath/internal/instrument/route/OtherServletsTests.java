package dev.hotpath.internal.instrument.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.RouteRow;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.Requests;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;

@ExtendWith(OutputCaptureExtension.class)
class OtherServletsTests {

  static final class Records extends HttpServlet {
    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      String path = request.getRequestURI();
      if (path.contains("missing")) {
        response.setStatus(404);
      } else if (path.contains("broken")) {
        throw new IllegalStateException("Broken.");
      } else if (request.getParameter("later") != null) {
        AsyncContext later = request.startAsync();
        later.start(later::complete);
      } else {
        response.getWriter().print(request.getMethod() + " " + path);
      }
    }
  }

  static class Application {
    @Bean
    ServletRegistrationBean<Records> records() {
      return new ServletRegistrationBean<>(new Records(), "/fhir/*", "*.do", "/status");
    }

    /** It has the place of Spring Security's filter. */
    @Bean
    FilterRegistrationBean<Filter> guard() {
      FilterRegistrationBean<Filter> guard =
          new FilterRegistrationBean<>(
              (request, response, chain) -> {
                if (request.getParameter("stranger") != null) {
                  ((HttpServletResponse) response).setStatus(401);
                } else {
                  chain.doFilter(request, response);
                }
              });
      guard.setOrder(-100);
      return guard;
    }
  }

  @Test
  void onlySuccessMakesANameAndTheApplicationSeesNoDifference() {
    OffAndOn.of(() -> TestApp.mvc(Application.class))
        .whenOn(
            app -> {
              assertThat(Requests.awaitRoute(app, "<unmatched>", 4).status4xx()).isEqualTo(3);
              assertThat(Requests.awaitRoute(app, "GET /fhir/{id}/{id}", 2).status4xx())
                  .isEqualTo(1);
              Requests.awaitRoute(app, "GET /fhir/{id}/{id}/{id}/{id}", 1);
              Requests.awaitRoute(app, "GET /status", 1);
              Requests.awaitRoute(app, "GET /{id}/{id}.do", 1);
              assertThat(app.report().routes()).hasSize(5);
            })
        .assertSame(
            (app, seen) -> {
              for (String path :
                  List.of(
                      "/fhir/Patient/1",
                      "/fhir/missing",
                      "/fhir/a/b/broken",
                      "/fhir/Patient/1?stranger",
                      "/not/mapped",
                      "/fhir/a/b/c/d?later",
                      "/status",
                      "/shop/cart.do",
                      "/fhir/Patient/missing")) {
                HttpResponse<String> response = app.get(path);
                seen.value(
                    path, response.statusCode() == 200 ? response.body() : response.statusCode());
              }
            });
  }

  @Test
  void busyPathsGetTheirWordsAndNoPrivateValueIsShownAnywhere(CapturedOutput log) throws Exception {
    try (TestApp app =
        TestApp.mvc(Application.class).with("profiling.metrics.enabled=true").start()) {
      for (int i = 0; i < FrequentValues.MANY + 10; i++) {
        app.get("/fhir/Patient/" + i);
        app.get("/fhir/users/quentin");
        app.get("/fhir/notify/ursula@example.com");
        app.get("/fhir/download/eyJhbGciOiJIUzI1NiJ9");
        app.get("/fhir/missing/wordpress");
      }
      app.get("/fhir/Patient/xavier");

      assertThat(app.report().routes())
          .extracting(RouteRow::name)
          .containsExactlyInAnyOrder(
              "GET /fhir/{id}/{id}",
              "GET /fhir/Patient/{id}",
              "GET /fhir/users/{id}",
              "GET /fhir/notify/{id}",
              "GET /fhir/download/{id}");
      StringBuilder shown = new StringBuilder(log.getAll());
      for (Format format : Format.values()) {
        shown.append(textOf(app, format));
      }
      app.bean(MeterRegistry.class).getMeters().forEach(meter -> shown.append(meter.getId()));
      assertThat(shown)
          .contains("/fhir/users/{id}")
          .doesNotContain("quentin", "ursula", "eyJhbG", "xavier", "wordpress");
    }
  }

  @Test
  void thePropertyLeavesTheseRequestsUnmatched() {
    try (TestApp app =
        TestApp.mvc(Application.class).with("profiling.routes.other-servlets=false").start()) {
      app.get("/fhir/Patient/1");

      assertThat(Requests.awaitRoute(app, "<unmatched>", 1).errors()).isZero();
    }
  }

  private static String textOf(TestApp app, Format format) throws IOException {
    String path = "/actuator/hotpath?format=" + format.key();
    try (InputStream answer = app.uri(path).toURL().openStream()) {
      byte[] bytes = answer.readAllBytes();
      boolean zipped = bytes.length > 1 && bytes[0] == 0x1f && bytes[1] == (byte) 0x8b;
      return new String(
          zipped ? new GZIPInputStream(new ByteArrayInputStream(bytes)).readAllBytes() : bytes,
          StandardCharsets.UTF_8);
    }
  }
}
