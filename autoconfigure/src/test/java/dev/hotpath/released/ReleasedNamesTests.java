package dev.hotpath.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.internal.present.metrics.MetricsPublisher;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/**
 * Every name in the lists under {@code src/test/resources/released} must still exist. Today's names
 * are written to {@code target/released}, from where a release copies them.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ReleasedNamesTests {

  private static final String ENDPOINT = "/actuator/hotpath";
  private static final ObjectMapper JSON = new ObjectMapper();

  private static TestApp app;
  private static TestApp sampledApp;

  @BeforeAll
  static void fillEverySection() throws Exception {
    app =
        TestApp.mvc(Workload.class, DatabaseWorkload.class, SimpleMeterRegistry.class)
            .with(new FakeClock())
            .with(
                "test.with=jdbc,prometheus",
                "management.endpoints.web.exposure.include=hotpath,health,prometheus",
                "management.endpoint.health.show-components=always",
                "management.health.hotpath.enabled=false",
                "spring.datasource.hikari.maximum-pool-size=" + DatabaseWorkload.POOL_SIZE,
                "spring.datasource.hikari.connection-timeout=120000",
                "profiling.packages=dev.hotpath.released",
                "profiling.cpu.enabled=true",
                "profiling.allocation.enabled=true",
                "profiling.budgets[order].max=1ms",
                "profiling.budgets[order].error-rate=1%")
            .start();
    send("POST", ENDPOINT, "{\"timeline\": \"5m\"}");
    app.get("/order?stock=" + app.uri("/actuator/health"));
    await()
        .atMost(Duration.ofSeconds(60))
        .until(
            () ->
                app.report().routes().stream()
                    .anyMatch(route -> route.name().equals("GET /order") && route.calls() == 1));
    app.bean(DatabaseWorkload.class).run(app);
    app.bean(Workload.class).reserve().cancel(false);
    app.bean(Workload.class).run();
  }

  @BeforeAll
  static void fillTheSampledSections() {
    sampledApp =
        TestApp.mvc(SampledWorkload.class)
            .with(
                "profiling.packages=dev.hotpath.released",
                "profiling.sampling.interval=2ms",
                "profiling.sampling.budget=50%")
            .start();
    SampledWorkload.run(sampledApp);
  }

  @AfterAll
  static void stop() {
    sampledApp.close();
    app.bean(DatabaseWorkload.class).finish();
    app.close();
  }

  @Test
  void everyReleasedPropertyIsStillDeclared() throws IOException {
    Set<String> names = new TreeSet<>();
    for (Resource metadata :
        new PathMatchingResourcePatternResolver()
            .getResources("classpath*:META-INF/spring-configuration-metadata.json")) {
      try (InputStream in = metadata.getInputStream()) {
        JSON.readTree(in)
            .path("properties")
            .forEach(property -> names.add(property.get("name").asText()));
      }
    }
    names.removeIf(name -> !name.startsWith("profiling.") && !name.contains(".hotpath."));

    assertNoneIsGone("properties.txt", names);
  }

  /** The metadata does not list this property, so its effect is checked. */
  @Test
  void healthIndicatorCanStillBeTurnedOff() {
    assertThat(app.get("/actuator/health").body()).contains("ping").doesNotContain("\"hotpath\"");
  }

  @Test
  void everyReleasedJsonFieldIsStillSent() throws IOException {
    Set<String> names = new TreeSet<>();
    for (String request : List.of("", "?window=15m&limit=1", "/threads", "/timeline", "?limit=x")) {
      collectFields("", JSON.readTree(app.get(ENDPOINT + request).body()), names);
    }
    for (String request : List.of("/hotspots", "/stacks")) {
      collectFields("", JSON.readTree(sampledApp.get(ENDPOINT + request).body()), names);
    }
    for (String id : List.of("order", "refund", "tax", "orders", "quote", "reserve")) {
      collectFields("calls.", JSON.readTree(app.get(ENDPOINT + "/calls?id=" + id).body()), names);
    }

    // The keys of this object are data: the sections that had rows to cut.
    names.removeIf(name -> name.startsWith("omitted."));

    assertNoneIsGone("json-fields.txt", names);
  }

  @Test
  void everyReleasedMetricIsStillPublished() throws IOException {
    app.bean(MetricsPublisher.class).refresh();
    Set<String> names = new TreeSet<>();
    app.bean(SimpleMeterRegistry.class).forEachMeter(meter -> names.add(meter.getId().getName()));
    app.get("/actuator/prometheus")
        .body()
        .lines()
        .forEach(line -> names.add(line.replaceFirst("[{ ].*", "")));
    names.removeIf(name -> !name.startsWith("hotpath"));

    assertNoneIsGone("metrics.txt", names);
  }

  @Test
  void everyReleasedKindOfFindingIsStillKnown() throws IOException {
    assertNoneIsGone("finding-kinds.txt", new TreeSet<>(FindingsSection.KINDS));
  }

  /** This runs last, because the last route resets the figures. */
  @Order(Integer.MAX_VALUE)
  @ParameterizedTest
  @CsvFileSource(resources = "/released/routes.txt", delimiter = '|', quoteCharacter = '\'')
  void everyReleasedRouteStillAnswers(
      String method, String path, String body, int status, String part) {
    HttpResponse<String> response = send(method, path, body == null ? "" : body);

    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    if (part != null) {
      assertThat(response.body()).contains(part);
    }
  }

  private static HttpResponse<String> send(String method, String path, String body) {
    TestApp target = path.matches(".*(hotspots|stacks|pprof).*") ? sampledApp : app;
    return TestApp.send(method, target.uri(path), body, "Content-Type", "application/json");
  }

  /** Names a field by its path, such as {@code functions.percentiles.p99}. */
  private static void collectFields(String prefix, JsonNode node, Set<String> names) {
    if (node.isArray()) {
      node.forEach(element -> collectFields(prefix, element, names));
    }
    for (Map.Entry<String, JsonNode> field : node.properties()) {
      String path = prefix + field.getKey();
      names.add(path);
      // A tree's children have the same fields as its roots.
      collectFields(
          field.getKey().equals("children") ? prefix : path + ".", field.getValue(), names);
    }
  }

  private static void assertNoneIsGone(String list, Set<String> current) throws IOException {
    Files.write(Files.createDirectories(Path.of("target/released")).resolve(list), current);
    List<String> released = Files.readAllLines(Path.of("src/test/resources/released", list));

    assertThat(released).isNotEmpty();
    assertThat(released.stream().filter(name -> !current.contains(name)))
        .as("released names in %s that are gone", list)
        .isEmpty();
  }
}
