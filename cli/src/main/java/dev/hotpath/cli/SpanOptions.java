package dev.hotpath.cli;

import dev.hotpath.internal.present.command.ReportRequest;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which time to read. */
final class SpanOptions {

  @Option(
      names = "--window",
      paramLabel = "SPAN",
      description = "The last 1m, 5m or 15m of a URL. With a history, any time, such as 24h.")
  private @Nullable String window;

  @Option(
      names = "--from",
      paramLabel = "INSTANT",
      description = "The history after this, such as 2026-01-31T03:00Z.")
  private @Nullable String from;

  @Option(names = "--to", paramLabel = "INSTANT", description = "The history before this.")
  private @Nullable String to;

  boolean isGiven() {
    return window != null || from != null || to != null;
  }

  /** Returns a new map of the parameters, with null for those that were not given. */
  Map<String, @Nullable String> parameters() {
    Map<String, @Nullable String> parameters = new HashMap<>();
    parameters.put("window", window);
    parameters.put("from", from);
    parameters.put("to", to);
    return parameters;
  }

  /** Asks for a whole snapshot of that time. */
  ReportRequest whole() {
    return ReportRequest.parse(parameters(), null, StandardCharsets.UTF_8);
  }
}
