package dev.hotpath.cli;

import dev.hotpath.cli.source.AwaitedCaptures;
import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.Recording;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What the MCP server's tools may make an application do, if its user has allowed that. */
final class McpControl {

  /** The server answers one call at a time, and clients give up after about a minute. */
  static final int MOST_SECONDS = 50;

  static final int DEFAULT_SECONDS = 10;

  private McpControl() {}

  static String capture(Fleet<SnapshotSource> sources, Map<String, String> arguments) {
    List<Endpoint> endpoints = endpointsOf(sources).sources();
    if (endpoints.size() > 1) {
      throw new CommandException(
          "There are several applications. Choose one with the argument source.");
    }
    int count = number(arguments, "count", 1);
    AwaitedCaptures captures =
        new AwaitedCaptures(
            endpoints.get(0), arguments.getOrDefault("root", ReportRequest.ANY_ROOT), count);
    List<String> texts = new ArrayList<>();
    try {
      if (captures.await(timeIn(arguments), StandardCharsets.UTF_8, texts::add) < count) {
        texts.add(
            0,
            "%s of %s have ended so far. The application waits for them for %s minutes. Make the calls, and then read them with the tool captures."
                .formatted(
                    texts.size(),
                    captures.describe(),
                    ReportRequest.LONGEST_WAIT_FOR_CAPTURE.toMinutes()));
      }
    } catch (InterruptedException interrupted) {
      throw stopped(interrupted);
    }
    return String.join("\n", texts);
  }

  static String sample(Fleet<SnapshotSource> sources, Map<String, String> arguments) {
    Duration duration = timeIn(arguments);
    Recording recording =
        new Recording(endpointsOf(sources), endpoint -> endpoint.sampleDensely(duration));
    if (!recording.missingAtStart().isEmpty()) {
      throw Fleet.Missing.failureOf(recording.missingAtStart());
    }
    try {
      Thread.sleep(duration.toMillis());
    } catch (InterruptedException interrupted) {
      throw stopped(interrupted);
    }
    Fleet.Merged sampled = recording.finish();
    Snapshot snapshot = sampled.snapshot();
    if (snapshot == null || !sampled.missing().isEmpty()) {
      throw Fleet.Missing.failureOf(sampled.missing());
    }
    return ReportRequest.parse(Map.of("limit", "5"), null, StandardCharsets.UTF_8)
        .renderWhy(snapshot);
  }

  private static Fleet<Endpoint> endpointsOf(Fleet<SnapshotSource> sources) {
    List<Endpoint> running =
        sources.sources().stream()
            .filter(Endpoint.class::isInstance)
            .map(Endpoint.class::cast)
            .toList();
    if (running.isEmpty()) {
      throw new CommandException(
          "This tool needs a running application, and the source is a file.");
    }
    return new Fleet<>(running);
  }

  private static Duration timeIn(Map<String, String> arguments) {
    return Duration.ofSeconds(number(arguments, "seconds", DEFAULT_SECONDS));
  }

  private static int number(Map<String, String> arguments, String name, int whenAbsent) {
    String text = arguments.get(name);
    return text == null ? whenAbsent : (int) Double.parseDouble(text);
  }

  private static CommandException stopped(InterruptedException interrupted) {
    Thread.currentThread().interrupt();
    return new CommandException("The server was stopped while it waited.", interrupted);
  }
}
