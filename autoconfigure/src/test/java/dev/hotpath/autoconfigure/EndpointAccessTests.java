package dev.hotpath.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hotpath.Profiler;
import dev.hotpath.internal.present.endpoint.HotpathEndpoint;
import dev.hotpath.internal.present.endpoint.HotpathWebExtension;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.testing.TestApp;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ReactiveWebApplicationContextRunner;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** The endpoint follows Actuator's rules for exposure and access. */
@ExtendWith(OutputCaptureExtension.class)
class EndpointAccessTests {

  private static final String HINT = "Add hotpath to management.endpoints.web.exposure.include";
  private static final String PAUSE = "{\"paused\": true}";

  private static final AutoConfigurations OURS =
      AutoConfigurations.of(HotpathAutoConfiguration.class, HotpathEndpointAutoConfiguration.class);

  private final WebApplicationContextRunner servlets =
      new WebApplicationContextRunner()
          .withConfiguration(OURS)
          .withPropertyValues("profiling.enabled=true");

  @Test
  void readOnlyAccessRefusesPauseAndResetOverHttpAndJmx() throws JMException {
    try (TestApp app =
        TestApp.webFlux()
            // On Boot 4, Tomcat and Netty each define the management server; the tests have both.
            .with("spring.main.allow-bean-definition-overriding=true")
            .with("management.endpoint.hotpath.access=read-only")
            .with("management.server.port=0", "management.server.address=127.0.0.1")
            .with("spring.jmx.enabled=true", "management.endpoints.jmx.exposure.include=hotpath")
            .start()) {
      app.bean(Profiler.class).record("kept", Duration.ofMillis(1));
      URI root = URI.create(managementUrl(app, "/actuator/hotpath"));

      assertThat(TestApp.send("POST", root, PAUSE, "Content-Type", "application/json").statusCode())
          .isEqualTo(405);
      assertThat(TestApp.send("DELETE", root, "").statusCode()).isEqualTo(405);
      assertThatThrownBy(() -> jmx("pause")).hasMessageContaining("no operation");
      assertThatThrownBy(() -> jmx("sample", "1m")).hasMessageContaining("no operation");
      assertThatThrownBy(() -> jmx("reset")).hasMessageContaining("no operation");

      HttpResponse<String> report = TestApp.send("GET", root, "");
      assertThat(report.body()).contains("\"kept\"", "\"paused\":false");
      assertThat(report.headers().firstValue("Cache-Control")).contains("no-store");
      assertThat(jmx("report")).asString().contains("\"kept\"");
    }
  }

  @Test
  void jmxServesAndControlsAnApplicationWithoutAWebServer(CapturedOutput output)
      throws JMException {
    try (TestApp app =
        TestApp.plain()
            .with("profiling.sampling.enabled=true")
            .with("spring.jmx.enabled=true", "management.endpoints.jmx.exposure.include=hotpath")
            .start()) {
      app.bean(Profiler.class).record("a job", Duration.ofMillis(1));

      assertThat(jmx("query", "tree?format=table&filter=a%20j")).asString().contains("a job *");
      assertThatThrownBy(() -> jmx("query", "?unit=x")).rootCause().hasMessageContaining("'x'");
      app.bean(LiveProfile.class)
          .readers()
          .inTurn(() -> assertThat(firstOf10JmxReaders()).contains("busy with other readers"));
      jmx("recordTimeline", "10s");
      assertThatThrownBy(() -> jmx("sample", "6m")).rootCause().hasMessageContaining("up to 5m");
      jmx("sample", "5m");
      assertThat(app.report().warnings()).anyMatch(each -> each.kind().equals("dense-sampling"));
      jmx("pause");
      assertThat(app.report().paused()).isTrue();
      jmx("resume");
      jmx("reset");
      assertThat(app.report().paused()).isFalse();
      assertThat(app.report().functions()).isEmpty();
    }
    assertThat(output.getOut()).doesNotContain(HINT);
  }

  @Test
  void endpointThatIsNotExposedGivesOneLineWithThePropertyToSet(CapturedOutput output) {
    servlets.run(context -> assertThat(context).doesNotHaveBean(HotpathEndpoint.class));

    assertThat(output.getOut()).containsOnlyOnce(HINT).doesNotContain("hotpath.access");
  }

  @Test
  void lineNamesTheAccessWhereThatIsTheObstacle(CapturedOutput output) {
    new ReactiveWebApplicationContextRunner()
        .withConfiguration(OURS)
        .withPropertyValues("profiling.enabled=true", "management.endpoints.access.default=NONE")
        .withPropertyValues("management.endpoints.web.exposure.include=*")
        .run(context -> assertThat(context).doesNotHaveBean(HotpathEndpoint.class));

    assertThat(output.getOut()).containsOnlyOnce("management.endpoint.hotpath.access");
  }

  @Test
  void exposedEndpointGivesNoLine(CapturedOutput output) {
    servlets
        .withPropertyValues("management.endpoints.web.exposure.include=hotpath")
        .run(context -> assertThat(context).hasSingleBean(HotpathWebExtension.class));

    assertThat(output.getOut()).doesNotContain(HINT);
  }

  private static String managementUrl(TestApp app, String path) {
    String port = app.context().getEnvironment().getRequiredProperty("local.management.port");
    return "http://127.0.0.1:" + port + path;
  }

  /** The message of the first failure. The other readers go on in the background. */
  private static String firstOf10JmxReaders() {
    CompletableFuture<String> first = new CompletableFuture<>();
    Runnable reader = () -> first.complete(String.valueOf(catchThrowable(() -> jmx("report"))));
    IntStream.range(0, 10).forEach(i -> new Thread(reader).start());
    return first.join();
  }

  private static Object jmx(String operation, String... arguments) throws JMException {
    return ManagementFactory.getPlatformMBeanServer()
        .invoke(
            new ObjectName("org.springframework.boot:type=Endpoint,name=Hotpath"),
            operation,
            arguments,
            Stream.of(arguments).map(argument -> String.class.getName()).toArray(String[]::new));
  }
}
