package dev.hotpath.internal.present.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.format.BadParameterException;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.HtmlPage;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.format.Parameters;
import dev.hotpath.internal.present.format.RootCheck;
import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.LiveProfile.CaptureRequests;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.live.BusyException;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.net.URLDecoder;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.convert.DurationStyle;

/** What the endpoint can do. HTTP and JMX each offer it through an extension. */
@Endpoint(id = HotpathEndpoint.ID)
public final class HotpathEndpoint {

  public static final String ID = "hotpath";

  private static final Duration LONGEST_TIMELINE = Duration.ofMinutes(5);

  private final LiveProfile profile;
  private final @Nullable LiveHistory history;
  private final Query everything;
  private final ReportCache cache;
  private final SharedReadings readings;

  public HotpathEndpoint(
      LiveProfile profile,
      @Nullable LiveHistory history,
      List<Percentile> percentiles,
      Duration timeToLive) {
    this.history = history;
    this.profile = profile;
    this.everything = Query.everything(percentiles);
    this.cache = new ReportCache(timeToLive);
    this.readings = new SharedReadings(profile.readers(), this::read);
  }

  LiveProfile profile() {
    return profile;
  }

  /** The format is the one to use unless the parameters name another. */
  Options options(Format format, @Nullable String section, Map<String, String> parameters) {
    Options defaults = Options.of(format, everything);
    return Parameters.parse(
        parameters, defaults.withSection(section == null ? null : Parameters.section(section)));
  }

  private Snapshot read(Options options) {
    Span span = options.span();
    Section section = options.section();
    if (span == null
        || (history == null && section != null && Sections.OF_HISTORY.contains(section))) {
      return profile.read(options.scope());
    }
    if (history == null) {
      Map.Entry<String, String> asked = span.parameters().entrySet().iterator().next();
      throw new BadParameterException(
          asked.getKey(),
          asked.getValue(),
          "This application keeps no history. Use one of the windows 1m, 5m, 15m, or set profiling.history.directory.");
    }
    try {
      return history.read(span, options.scope());
    } catch (CommandException unreadable) {
      throw new BusyException("In this application, " + unreadable.getMessage());
    }
  }

  CompressedReport report(Options options) {
    return readings.read(options);
  }

  /**
   * The report as text, once it is this reader's turn. The request is what follows the endpoint's
   * URL, such as {@code tree?format=table}.
   */
  CompressedReport query(String request) {
    String[] parts = request.split("\\?", 2);
    String section = parts[0].replaceFirst("^/", "");
    Map<String, String> parameters = parts.length == 1 ? Map.of() : decode(parts[1]);
    Options options = options(Format.JSON, section.isEmpty() ? null : section, parameters);
    return profile.readers().inTurn(() -> CompressedReport.of(options.show(read(options))));
  }

  private static Map<String, String> decode(String query) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : query.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      parameters.put(parts[0], parts.length == 1 ? "" : URLDecoder.decode(parts[1], UTF_8));
    }
    return parameters;
  }

  /** The report for a request without parameters, which is the only kind that Actuator caches. */
  CompressedReport cachedReport(Format format) {
    return cache.get(format, () -> report(Options.of(format, everything)));
  }

  CompressedReport dashboard(Options options) {
    ReadRequest header = ReadRequest.of(List.of(), null);
    return profile
        .readers()
        .inTurnOrRefuse(
            () ->
                CompressedReport.of(HtmlPage.live(profile.read(header), options, history != null)));
  }

  /** Applies no value unless all of them can be applied. */
  void control(
      @Nullable String paused,
      @Nullable String timeline,
      @Nullable String sample,
      @Nullable String capture,
      @Nullable String count) {
    if (paused == null && timeline == null && sample == null && capture == null) {
      throw new BadParameterException(
          "The request has none of paused, timeline, sample and capture. Send {\"paused\": true},"
              + " {\"paused\": false}, {\"timeline\": \"30s\"}, {\"sample\": \"30s\"} or"
              + " {\"capture\": \"*\"}.");
    }
    Boolean pause = paused == null ? null : parsePaused(paused);
    Duration recording =
        timeline == null ? null : parseDuration("timeline", timeline, LONGEST_TIMELINE);
    Runnable arm = capture == null ? () -> {} : parseCapture(capture.strip(), count);
    if (sample != null) {
      sampleDensely(parseDuration("sample", sample, LiveProfile.LONGEST_DENSE_SAMPLING));
    }
    if (recording != null) {
      profile.recordTimeline(recording);
    }
    arm.run();
    if (pause != null) {
      profile.setPaused(pause);
    }
    cache.clear();
  }

  void control(@Nullable String paused, @Nullable String timeline, @Nullable String sample) {
    control(paused, timeline, sample, null, null);
  }

  private Runnable parseCapture(String root, @Nullable String count) {
    CaptureRequests captures = profile.captures();
    if (captures == null) {
      throw new BadParameterException(
          "No roots are measured, so none can be captured. Restart the application with profiling.routes.enabled=true.");
    }
    int calls =
        count == null
            ? 1
            : count.strip().matches("[0-9]{1,3}") ? Integer.parseInt(count.strip()) : 0;
    if (calls < 1 || calls > CaptureRequests.MOST_CAPTURES) {
      throw new BadParameterException(
          "count",
          String.valueOf(count),
          "Use a whole number from 1 to " + CaptureRequests.MOST_CAPTURES + ".");
    }
    if (!root.equals(CaptureRequests.ANY_ROOT) && !captures.knownRoots().contains(root)) {
      throw new BadParameterException(
          "There is no root %s. Give * for any root, which also finds one that has not run yet. %s"
              .formatted(
                  Printable.quoted(root), RootCheck.remedy(List.copyOf(captures.knownRoots()))));
    }
    return () -> captures.captureNext(root, calls);
  }

  private void sampleDensely(Duration duration) {
    if (!profile.sampleDensely(duration)) {
      throw new BadParameterException(
          "Sampling is turned off, so no stacks can be taken. Restart the application with"
              + " profiling.sampling.enabled=true; it then takes stacks all the time, within"
              + " profiling.sampling.budget.");
    }
  }

  void reset() {
    profile.reset();
    cache.clear();
  }

  private static boolean parsePaused(String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new BadParameterException("paused", text, "Use true or false.");
    }
    return Boolean.parseBoolean(text);
  }

  private static Duration parseDuration(String name, String text, Duration longest) {
    String remedy =
        "Use a duration above 0 and up to %sm, such as 30s.".formatted(longest.toMinutes());
    Duration duration;
    try {
      duration = DurationStyle.detectAndParse(text.strip(), ChronoUnit.SECONDS);
    } catch (IllegalArgumentException unreadable) {
      throw new BadParameterException(name, text, remedy);
    }
    if (duration.isNegative() || duration.isZero() || duration.compareTo(longest) > 0) {
      throw new BadParameterException(name, text, remedy);
    }
    return duration;
  }
}
