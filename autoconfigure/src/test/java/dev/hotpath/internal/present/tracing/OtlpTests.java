package dev.hotpath.internal.present.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;

import com.google.protobuf.ByteString;
import com.sun.net.httpserver.HttpServer;
import dev.hotpath.Profiler;
import dev.hotpath.testing.FakeClock;
import dev.hotpath.testing.TestApp;
import io.micrometer.tracing.ScopedSpan;
import io.micrometer.tracing.TraceContext;
import io.micrometer.tracing.Tracer;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.proto.trace.v1.Status;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A short-lived application exports through Boot's own OTLP set-up to a receiver on loopback. */
class OtlpTests {

  private static final Map<String, Metric> metrics = new ConcurrentHashMap<>();
  private static final List<Span> spans = new CopyOnWriteArrayList<>();
  private static TraceContext request;

  @BeforeAll
  static void runAnApplication() throws IOException {
    HttpServer receiver = startReceiver();
    String url = "http://127.0.0.1:" + receiver.getAddress().getPort();
    FakeClock clock = new FakeClock();
    try (TestApp app =
        TestApp.plain()
            .with(clock)
            .with(
                "test.with=tracing,otlp",
                "profiling.traces.enabled=true",
                "management.tracing.sampling.probability=1",
                "management.otlp.metrics.export.step=24h",
                "management.otlp.metrics.export.url=" + url + "/v1/metrics",
                "management.otlp.tracing.endpoint=" + url + "/v1/traces",
                "management.opentelemetry.tracing.export.otlp.endpoint=" + url + "/v1/traces")
            .start()) {
      Profiler profiler = app.bean(Profiler.class);
      ScopedSpan span = app.bean(Tracer.class).startScopedSpan("request");
      request = span.context();
      assertThatIllegalStateException()
          .isThrownBy(() -> profiler.measure("checkout", () -> checkOut(profiler, clock)));
      span.end();
    } finally {
      receiver.stop(0);
    }
  }

  private static void checkOut(Profiler profiler, FakeClock clock) {
    for (int i = 0; i < 3; i++) {
      clock.advance(Duration.ofMillis(10));
      profiler.measure("price", () -> clock.advance(Duration.ofMillis(50)));
    }
    throw new IllegalStateException();
  }

  private static HttpServer startReceiver() throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/v1/",
        exchange -> {
          byte[] body = exchange.getRequestBody().readAllBytes();
          if (exchange.getRequestURI().getPath().endsWith("metrics")) {
            ExportMetricsServiceRequest.parseFrom(body).getResourceMetricsList().stream()
                .flatMap(resource -> resource.getScopeMetricsList().stream())
                .flatMap(scope -> scope.getMetricsList().stream())
                .forEach(metric -> metrics.put(metric.getName(), metric));
          } else {
            ExportTraceServiceRequest.parseFrom(body).getResourceSpansList().stream()
                .flatMap(resource -> resource.getScopeSpansList().stream())
                .forEach(scope -> spans.addAll(scope.getSpansList()));
          }
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    server.start();
    return server;
  }

  @Test
  void countsSumsErrorsAndBucketsArriveWithTheLastPush() {
    assertThat(metrics.get("hotpath.function.duration").getHistogram().getDataPointsList())
        .extracting(
            point -> text(point.getAttributesList()).get("id"),
            HistogramDataPoint::getCount,
            HistogramDataPoint::getSum)
        .containsExactlyInAnyOrder(tuple("checkout", 1L, 180.0), tuple("price", 3L, 150.0));
    assertThat(metrics.get("hotpath.function.errors").getSum().getDataPointsList())
        .extracting(
            point -> text(point.getAttributesList()).get("id"), NumberDataPoint::getAsDouble)
        .containsExactlyInAnyOrder(tuple("checkout", 1.0), tuple("price", 0.0));
    assertThat(metrics.get("hotpath.function.duration.bucket").getSum().getDataPointsList())
        .extracting(point -> text(point.getAttributesList()), NumberDataPoint::getAsDouble)
        .contains(
            tuple(Map.of("id", "price", "le", "0.033554431"), 0.0),
            tuple(Map.of("id", "price", "le", "0.067108863"), 3.0),
            tuple(Map.of("id", "price", "le", "+Inf"), 3.0));
    assertThat(metrics.get("hotpath.deadlocks").getGauge().getDataPointsList()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"duration, milliseconds", "self.time, seconds"})
  void manualGivesTheUnitThatArrives(String meter, String unit) throws IOException {
    assertThat(metrics.get("hotpath.function." + meter).getUnit()).isEqualTo(unit);
    assertThat(Files.readAllLines(Path.of("../docs/monitoring.md")))
        .filteredOn(line -> line.startsWith("|") && line.contains("`" + meter + "`"))
        .singleElement()
        .asString()
        .as("the last column, which is OTLP's")
        .endsWith("| " + unit + " |");
  }

  @Test
  void theSlowCallArrivesInItsTraceWithItsBreakdownMarkedAsSums() {
    assertThat(spans)
        .allMatch(span -> hex(span.getTraceId()).equals(request.traceId()))
        .extracting(Span::getName)
        .containsExactlyInAnyOrder("request", "checkout", "price (sum)");
    Span call = span("checkout");
    Span sum = span("price (sum)");

    assertThat(hex(call.getParentSpanId())).isEqualTo(request.spanId());
    assertThat(call.getEndTimeUnixNano() - call.getStartTimeUnixNano()).isEqualTo(180_000_000);
    assertThat(call.getStatus().getCode()).isEqualTo(Status.StatusCode.STATUS_CODE_ERROR);
    assertThat(text(call.getAttributesList()))
        .containsEntry("error.type", "java.lang.IllegalStateException")
        .containsEntry("hotpath.self_ns", "30000000");
    assertThat(sum.getParentSpanId()).isEqualTo(call.getSpanId());
    assertThat(sum.getEndTimeUnixNano() - call.getStartTimeUnixNano()).isEqualTo(150_000_000);
    assertThat(text(sum.getAttributesList()))
        .containsEntry("hotpath.calls", "3")
        .hasEntrySatisfying("hotpath.note", note -> assertThat(note).contains("is not known"));
  }

  private static Span span(String name) {
    return spans.stream().filter(span -> span.getName().equals(name)).findFirst().orElseThrow();
  }

  private static String hex(ByteString id) {
    return HexFormat.of().formatHex(id.toByteArray());
  }

  private static Map<String, String> text(List<KeyValue> attributes) {
    return attributes.stream()
        .collect(
            Collectors.toMap(
                KeyValue::getKey,
                pair ->
                    pair.getValue().hasIntValue()
                        ? Long.toString(pair.getValue().getIntValue())
                        : pair.getValue().getStringValue()));
  }
}
