package dev.hotpath.internal.present.table;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CaptureEvents;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.query.CaptureRows;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A capture for a terminal: its events as a tree, its hotspots and its findings. */
public final class CaptureText {

  private static final int MOST_HOTSPOTS = 5;
  private static final int DEEPEST_INDENT = 20;

  private CaptureText() {}

  /** Returns printable lines for a capture as it is reported. */
  public static List<String> lines(Row capture, Unit unit) {
    List<String> lines = new ArrayList<>(List.of(headline(capture, unit)));
    capture.get(CaptureRows.NOTES, List.of()).forEach(lines::add);
    String activities =
        capture.get(CaptureRows.ACTIVITIES, List.of()).stream()
            .filter(part -> percentOf(part) >= 1)
            .map(part -> part.get(RoutesSection.ACTIVITY) + " " + percentOf(part) + "%")
            .collect(Collectors.joining(", "));
    if (!activities.isEmpty()) {
      lines.add("Activities: " + activities);
    }
    List<Row> bars = capture.get(CaptureRows.WATERFALL, List.of());
    lines.add("");
    lines.add(
        bars.isEmpty()
            ? "It made no measured call, statement or remote call."
            : columns("Start", "Time", "Event"));
    for (Row bar : bars) {
      String indent = "  ".repeat((int) Math.min(DEEPEST_INDENT, bar.require(CaptureEvents.DEPTH)));
      lines.add(
          columns(
              unit.format(bar.get(CaptureEvents.START, 0L)),
              unit.format(bar.get(CaptureEvents.DURATION, 0L)),
              indent + describe(bar, capture.get(Fields.THREAD, ""))));
      String location = bar.get(CaptureEvents.LOCATION);
      if (location != null) {
        lines.add(columns("", "", indent + "  at " + location));
      }
    }
    List<Row> hotspots = capture.get(CaptureRows.HOTSPOTS, List.of());
    lines.addAll(hotspots.isEmpty() ? List.of() : List.of("", "Hotspots"));
    hotspots.stream()
        .limit(MOST_HOTSPOTS)
        .forEach(
            hotspot ->
                lines.add(
                    "%3s%% %s"
                        .formatted(
                            percentOf(hotspot),
                            Hotspot.withActivity(
                                hotspot.get(Fields.NAME, ""),
                                hotspot.get(RoutesSection.ACTIVITY, "")))));
    lines.replaceAll(Printable::of);
    List<Row> findings = capture.get(CaptureRows.FINDINGS, List.of());
    lines.add("");
    lines.addAll(
        findings.isEmpty()
            ? List.of("Nothing stands out in this call.")
            : FindingsText.lines(new Query.Page(findings, 0), unit));
    return lines;
  }

  private static String headline(Row capture, Unit unit) {
    Long statements = capture.get(CapturesSection.SQL_CALLS);
    String exception = capture.get(CapturesSection.EXCEPTION);
    return "%s: %s, %s%s%s (capture %s, started %s)"
        .formatted(
            capture.get(CapturesSection.ROOT, ""),
            unit.format(capture.get(CapturesSection.DURATION, 0L)),
            statements == null ? "" : counted(statements, "statement") + ", ",
            counted(capture.get(SampleNodes.SAMPLES, 0L), "sample"),
            exception == null ? "" : ", failed with " + exception,
            capture.get(CapturesSection.ID, ""),
            capture.get(Fields.AT, ""));
  }

  private static String describe(Row bar, String rootsThread) {
    long calls = bar.require(CaptureEvents.CALLS);
    Long rows = bar.get(CaptureEvents.ROWS);
    Long samples = bar.get(CaptureEvents.SAMPLES);
    String thread = bar.get(Fields.THREAD);
    String exception = bar.get(CapturesSection.EXCEPTION);
    String facts =
        Stream.of(
                bar.get(CaptureEvents.SECTION),
                rows == null ? null : counted(rows, "row"),
                samples == null ? null : counted(samples, "sample"),
                thread == null
                    ? "on several threads"
                    : thread.equals(rootsThread) ? null : "on " + thread,
                exception == null
                    ? null
                    : bar.get(CaptureEvents.ERRORS, 1L) + " failed with " + exception,
                bar.get(CapturesSection.OPEN, false) ? "had not ended" : null)
            .filter(Objects::nonNull)
            .collect(Collectors.joining(", "));
    return (calls > 1 ? calls + " x " : "") + bar.get(Fields.NAME, "") + " [" + facts + "]";
  }

  private static String columns(String start, String time, String event) {
    return "%10s %10s  %s".formatted(start, time, event);
  }

  private static long percentOf(Row part) {
    return Math.round(part.get(HotspotsSection.PERCENT, 0.0));
  }

  private static String counted(long amount, String noun) {
    return amount + " " + noun + (amount == 1 ? "" : "s");
  }
}
