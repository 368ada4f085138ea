package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.history.ReleasesSection;
import dev.hotpath.internal.report.span.Span;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The two parts of a history that are compared. */
record ComparedSpans(String beforeName, Span before, String afterName, Span after) {

  /** The current interval of a running instance grows between two requests. */
  private static final Duration STILL_RUNNING = Duration.ofMinutes(1);

  static ComparedSpans around(Instant at, @Nullable Span limit) {
    Duration length = limit == null ? null : limit.length();
    Instant from = limit == null ? null : limit.from();
    Instant to = limit == null ? null : limit.to();
    if ((from != null && !from.isBefore(at)) || (to != null && !to.isAfter(at))) {
      throw new CommandException("--at must lie between --from and --to.");
    }
    return new ComparedSpans(
        "the time before " + at,
        new Span(from == null ? length : null, from, at, null, true),
        "the time after it",
        new Span(to == null ? length : null, at, to, null, true));
  }

  /** The latest release and the one before. If only one ever ran, its latest start divides it. */
  static ComparedSpans ofReleases(List<ReleasesSection.Release> releases) {
    if (releases.isEmpty()) {
      throw new CommandException(
          "There is no history to compare. Give the folder of profiling.history.directory, or an application that has one.");
    }
    ReleasesSection.Release latest = releases.get(releases.size() - 1);
    if (releases.size() > 1) {
      ReleasesSection.Release previous = releases.get(releases.size() - 2);
      return new ComparedSpans(
          "release " + previous.name(),
          spanOf(previous),
          "release " + latest.name(),
          spanOf(latest));
    }
    Instant restart = latestRestart(latest.runs());
    if (restart == null) {
      throw new CommandException(
          "The history has only the release %s, which has not been restarted. To compare two times of it, give --at INSTANT."
              .formatted(Printable.quoted(latest.name())));
    }
    return new ComparedSpans(
        "release " + latest.name() + " before its latest restart",
        new Span(null, latest.from(), restart, null, true),
        "the time since",
        new Span(null, restart, latest.to().plus(STILL_RUNNING), null, true));
  }

  private static @Nullable Instant latestRestart(List<ReleasesSection.Run> runs) {
    Instant start = runs.get(runs.size() - 1).from();
    return runs.stream().anyMatch(run -> !run.to().isAfter(start)) ? start : null;
  }

  private static Span spanOf(ReleasesSection.Release release) {
    return new Span(null, release.from(), release.to().plus(STILL_RUNNING), release.name(), true);
  }
}
