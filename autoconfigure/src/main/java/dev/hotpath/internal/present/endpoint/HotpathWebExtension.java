package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.delivery.Downloads;
import dev.hotpath.internal.present.format.BadParameterException;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.JsonWriter;
import dev.hotpath.internal.present.format.NotFoundException;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.live.BusyException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.lang.Nullable; // Boot 3.5 tells optional parameters by no other.
import org.springframework.util.MimeTypeUtils;

/** The endpoint over HTTP. It answers with bytes, which no setting of Jackson can change. */
@EndpointWebExtension(endpoint = HotpathEndpoint.class)
public final class HotpathWebExtension {

  static final Map<String, String> BUSY_HEADERS =
      Map.of("Retry-After", String.valueOf(BusyException.RETRY_AFTER_SECONDS));

  private static final List<String> PARAMETERS =
      List.of(
          "format",
          "sort",
          "limit",
          "filter",
          "category",
          "percentiles",
          "unit",
          "window",
          "root",
          "slow",
          "min",
          "from",
          "to",
          "release",
          "steady",
          "id",
          "section");

  private final HotpathEndpoint endpoint;
  private final Consumer<Map<String, String>> headers;
  private final Downloads downloads = new Downloads();

  /** The consumer is told each answer's headers, on the thread of its request. */
  public HotpathWebExtension(HotpathEndpoint endpoint, Consumer<Map<String, String>> headers) {
    this.endpoint = endpoint;
    this.headers = headers;
  }

  /** A required parameter keeps Actuator from caching the response; see {@link ReportCache}. */
  @ReadOperation(producesFrom = AcceptedType.class)
  public WebEndpointResponse<RenderedReport> report(
      AcceptedType accepted,
      @Nullable String format,
      @Nullable String sort,
      @Nullable String limit,
      @Nullable String filter,
      @Nullable String category,
      @Nullable String percentiles,
      @Nullable String unit,
      @Nullable String window,
      @Nullable String root,
      @Nullable String slow,
      @Nullable String min,
      @Nullable String from,
      @Nullable String to,
      @Nullable String release,
      @Nullable String steady) {
    return respond(
        accepted,
        null,
        named(
            format,
            sort,
            limit,
            filter,
            category,
            percentiles,
            unit,
            window,
            root,
            slow,
            min,
            from,
            to,
            release,
            steady));
  }

  @ReadOperation(producesFrom = AcceptedType.class)
  public WebEndpointResponse<RenderedReport> section(
      @Selector String sectionName,
      @Nullable AcceptedType accepted,
      @Nullable String format,
      @Nullable String sort,
      @Nullable String limit,
      @Nullable String filter,
      @Nullable String category,
      @Nullable String percentiles,
      @Nullable String unit,
      @Nullable String window,
      @Nullable String root,
      @Nullable String slow,
      @Nullable String min,
      @Nullable String from,
      @Nullable String to,
      @Nullable String release,
      @Nullable String steady,
      @Nullable String id,
      @Nullable String section) {
    return respond(
        accepted,
        sectionName,
        named(
            format,
            sort,
            limit,
            filter,
            category,
            percentiles,
            unit,
            window,
            root,
            slow,
            min,
            from,
            to,
            release,
            steady,
            id,
            section));
  }

  /** Without types of its own, Actuator would refuse a client that accepts only JSON. */
  @WriteOperation(producesFrom = AcceptedType.class)
  public WebEndpointResponse<RenderedReport> control(
      @Nullable String paused,
      @Nullable String timeline,
      @Nullable String sample,
      @Nullable String capture,
      @Nullable String count) {
    try {
      endpoint.control(paused, timeline, sample, capture, count);
      return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
    } catch (BadParameterException refused) {
      return errorResponse(WebEndpointResponse.STATUS_BAD_REQUEST, refused);
    }
  }

  @DeleteOperation
  public void reset() {
    endpoint.reset();
  }

  private WebEndpointResponse<RenderedReport> respond(
      @Nullable AcceptedType asked, @Nullable String section, Map<String, String> parameters) {
    AcceptedType accepted = asked == null ? AcceptedType.JSON : asked;
    try {
      Options options = endpoint.options(accepted.format(), section, parameters);
      boolean browsing =
          accepted == AcceptedType.HTML && parameters.getOrDefault("format", "").isEmpty();
      CompressedReport report;
      if (browsing) {
        report = endpoint.dashboard(options);
      } else if (section == null && parameters.isEmpty()) {
        report = endpoint.cachedReport(options.format());
      } else {
        report = endpoint.report(options);
      }
      RenderedReport body = new RenderedReport(downloads.start(report));
      headers.accept(options.format().headers());
      return new WebEndpointResponse<>(body, accepted.typeOf(options.format()));
    } catch (BadParameterException refused) {
      return errorResponse(WebEndpointResponse.STATUS_BAD_REQUEST, refused);
    } catch (NotFoundException missing) {
      return errorResponse(WebEndpointResponse.STATUS_NOT_FOUND, missing);
    } catch (BusyException busy) {
      headers.accept(BUSY_HEADERS);
      return errorResponse(WebEndpointResponse.STATUS_SERVICE_UNAVAILABLE, busy);
    }
  }

  /** Writes the error as JSON, because Boot's error page hides the message by default. */
  private WebEndpointResponse<RenderedReport> errorResponse(int status, RuntimeException cause) {
    Row body = Row.builder().put("status", status).put("message", cause.getMessage()).build();
    CompressedReport json = CompressedReport.of(out -> JsonWriter.write(body, false, out));
    headers.accept(Format.JSON.headers());
    return new WebEndpointResponse<>(
        new RenderedReport(downloads.start(json)), status, MimeTypeUtils.APPLICATION_JSON);
  }

  /** The values come in the order of {@link #PARAMETERS}. */
  private static Map<String, String> named(@org.jspecify.annotations.Nullable String... values) {
    Map<String, String> parameters = new HashMap<>();
    for (int i = 0; i < values.length; i++) {
      String value = values[i];
      if (value != null) {
        parameters.put(PARAMETERS.get(i), value);
      }
    }
    return parameters;
  }
}
