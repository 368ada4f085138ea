package dev.hotpath.internal.report;

import dev.hotpath.internal.report.span.Span;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a report says about itself.
 *
 * @param startedAt the start, or the last reset
 * @param window null for everything since then
 * @param spanNs the time that the figures cover: {@code elapsedNs}, or less in a window
 * @param span what was asked for, if the figures are from the history. They then begin at {@code
 *     startedAt}, and {@code spanNs} leaves out the gaps.
 */
public record ReportHeader(
    String application,
    Instant startedAt,
    long elapsedNs,
    boolean paused,
    @Nullable Window window,
    long spanNs,
    List<ReportWarning> warnings,
    @Nullable Span span) {

  public ReportHeader(
      String application,
      Instant startedAt,
      long elapsedNs,
      boolean paused,
      @Nullable Window window,
      long spanNs,
      List<ReportWarning> warnings) {
    this(application, startedAt, elapsedNs, paused, window, spanNs, warnings, null);
  }

  public ReportHeader {
    warnings = List.copyOf(warnings);
  }

  public Instant endedAt() {
    return startedAt.plusNanos(elapsedNs);
  }
}
