package dev.hotpath.internal.instrument.timeout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Guard;
import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.http.FeignClients;
import dev.hotpath.internal.instrument.http.HttpCalls;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import feign.Feign;
import feign.Request;
import feign.RequestLine;
import feign.Retryer;
import io.micrometer.observation.ObservationRegistry;
import io.netty.handler.timeout.ReadTimeoutHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientRequest;

/** Jetty's and Apache's clients are tested in {@code src/it/jetty}. */
@Tag("slow")
class HttpTimeoutTests {

  interface Prices {
    @RequestLine("GET")
    String price();
  }

  @ParameterizedTest
  @ValueSource(strings = {"jdk", "simple", "reactor"})
  void theSettingThatTheWarningNamesGivesARestClientItsTimeout(String library) throws IOException {
    String setting = BootClients.restClient(library).assertNoTimeout();

    BootClients.restClient(library, setting + "=70s").assertTimeout(70);
  }

  @ParameterizedTest
  @ValueSource(strings = {"jdk", "reactor"})
  void theSettingThatTheWarningNamesGivesAWebClientItsTimeout(String library) throws IOException {
    String setting = BootClients.webClient(library).assertNoTimeout();

    BootClients.webClient(library, setting + "=70s").assertTimeout(70);
  }

  @Test
  void aWebClientCallThatSomethingElseMayEndIsNotSaidToWaitForEver() throws IOException {
    Duration limit = Duration.ofSeconds(70);
    try (TestApp app = BootClients.start()) {
      Function<HttpClient, WebClient> on =
          netty ->
              app.bean(WebClient.Builder.class)
                  .clientConnector(new ReactorClientHttpConnector(netty))
                  .build();
      HttpClient netty = HttpClient.create();
      WebClient plain = on.apply(netty);
      BootClients.get(app, plain).assertNoTimeout();

      StuckCall.ofUnanswered(
              app,
              url ->
                  plain.get().uri(url).retrieve().bodyToMono(String.class).timeout(limit).block())
          .assertUnknown();
      StuckCall.ofUnanswered(
              app, url -> plain.get().uri(url).retrieve().bodyToMono(String.class).block(limit))
          .assertUnknown();
      BootClients.get(
              app,
              plain
                  .mutate()
                  .filter((request, next) -> next.exchange(request).timeout(limit))
                  .build())
          .assertUnknown();
      BootClients.get(
              app,
              on.apply(
                  netty.doOnConnected(
                      connection -> connection.addHandlerLast(new ReadTimeoutHandler(70)))))
          .assertUnknown();
      BootClients.get(
              app,
              on.apply(
                  netty.doOnChannelInit(
                      (observer, channel, address) ->
                          channel.pipeline().addFirst(new ReadTimeoutHandler(70)))))
          .assertUnknown();
      WebClient limited = on.apply(netty.responseTimeout(Duration.ofSeconds(50)));
      BootClients.get(app, limited).assertTimeout(50);
      StuckCall.ofUnanswered(
              app,
              url ->
                  limited
                      .get()
                      .uri(url)
                      .httpRequest(
                          request ->
                              request.<HttpClientRequest>getNativeRequest().responseTimeout(limit))
                      .retrieve()
                      .toBodilessEntity()
                      .block())
          .assertUnknown();
    }
  }

  @Test
  void aFactoryOfTheApplicationsOwnIsNotGuessedAt() throws IOException {
    JdkClientHttpRequestFactory limited = new JdkClientHttpRequestFactory();
    limited.setReadTimeout(Duration.ofSeconds(70));
    ClientHttpRequestFactory own = (uri, method) -> limited.createRequest(uri, method);
    try (TestApp app = BootClients.start()) {
      RestClient.Builder builder = app.bean(RestClient.Builder.class).requestFactory(own);
      BootClients.get(app, builder.build()).assertTimeout(70);

      builder.requestInterceptor((request, body, next) -> next.execute(request, body));
      BootClients.get(app, builder.build()).assertUnknown();
    }
  }

  @Test
  void aRestTemplateAndFeignShowTheirTimeouts() throws IOException {
    try (TestApp app = BootClients.start()) {
      RestTemplate template = new RestTemplate();
      template.setObservationRegistry(app.bean(ObservationRegistry.class));
      StuckCall.ofUnanswered(app, url -> template.getForObject(url, String.class))
          .assertNoTimeout();

      Feign.Builder feign =
          Feign.builder()
              .retryer(Retryer.NEVER_RETRY)
              .addCapability(new FeignClients(app.bean(HttpCalls.class)));
      StuckCall.ofUnanswered(app, url -> feign.target(Prices.class, url).price()).assertTimeout(60);
      feign.options(new Request.Options(Duration.ofSeconds(10), Duration.ZERO, true));
      assertThat(
              StuckCall.ofUnanswered(app, url -> feign.target(Prices.class, url).price())
                  .assertNoTimeout())
          .startsWith("spring.cloud.openfeign.");
    }
  }

  /** The method is logged only once, which is before the call that it began later is stuck. */
  @Test
  void theWarningOfAMethodNamesTheSettingAndEveryFormatShowsTheTimeout() throws IOException {
    FakeClock clock = new FakeClock();
    try (TestApp app = TestApp.mvc().with(clock).with("profiling.stuck-after=40s").start()) {
      JdkClientHttpRequestFactory factory = new JdkClientHttpRequestFactory();
      RestClient client = app.bean(RestClient.Builder.class).requestFactory(factory).build();
      Consumer<String> pay =
          url -> {
            try (Guard guard = app.bean(Profiler.class).guard("pay")) {
              clock.advance(Duration.ofSeconds(20));
              client.get().uri(url).retrieve().toBodilessEntity();
            }
          };

      StuckCall stuck =
          StuckCall.ofUnanswered(
              app,
              pay,
              () -> {
                assertThat(inflight(app, "json"))
                    .contains("\"noTimeout\":true")
                    .doesNotContain("timeoutNs");
                assertThat(inflight(app, "table")).contains("No timeout");
              });
      assertThat(stuck.warning())
          .startsWith("'pay' has been open")
          .contains("The client of http 'GET 127.0.0.1:");
      stuck.assertNoTimeout();

      factory.setReadTimeout(Duration.ofSeconds(50));
      StuckCall.ofUnanswered(
          app,
          pay,
          () -> {
            for (String format : List.of("json", "snapshot")) {
              assertThat(inflight(app, format))
                  .contains("\"timeoutNs\":50000000000")
                  .doesNotContain("noTimeout");
            }
            assertThat(inflight(app, "table"))
                .contains("Timeout", "50.0 s")
                .doesNotContain("No timeout");
          });
    }
  }

  private static String inflight(TestApp app, String format) {
    return app.get("/actuator/hotpath/inflight?format=" + format).body();
  }
}
