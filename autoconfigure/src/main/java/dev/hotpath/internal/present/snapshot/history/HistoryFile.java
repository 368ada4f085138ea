package dev.hotpath.internal.present.snapshot.history;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a file's name says: it holds the intervals {@code first} to {@code last} of one run. A run's
 * intervals are numbered from 1 and follow each other in time. See docs/history.md.
 */
record HistoryFile(String run, long first, long last, Instant from, Instant to) {

  /** A run's files in order, each before those that it covers. */
  static final Comparator<HistoryFile> IN_ORDER =
      Comparator.comparing(HistoryFile::run)
          .thenComparingLong(HistoryFile::first)
          .thenComparingLong(file -> -file.last);

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
  private static final Pattern NAME =
      Pattern.compile(
          "([0-9]{8}T[0-9]{6}\\.[0-9]{3}Z)_([0-9]{8}T[0-9]{6}\\.[0-9]{3}Z)_([0-9a-f]{16})_([1-9][0-9]{0,17})-([1-9][0-9]{0,17})\\.hotpath");

  /** Returns null if the name is not that of a file of ours. */
  static @Nullable HistoryFile parse(String name) {
    Matcher parts = NAME.matcher(name);
    if (!parts.matches()) {
      return null;
    }
    try {
      HistoryFile file =
          new HistoryFile(
              parts.group(3),
              Long.parseLong(parts.group(4)),
              Long.parseLong(parts.group(5)),
              TIME.parse(parts.group(1), Instant::from),
              TIME.parse(parts.group(2), Instant::from));
      return file.first <= file.last && file.from.isBefore(file.to) ? file : null;
    } catch (DateTimeException noTime) {
      return null;
    }
  }

  String name() {
    return TIME.format(from)
        + "_"
        + TIME.format(to)
        + "_"
        + run
        + "_"
        + first
        + "-"
        + last
        + ".hotpath";
  }

  Duration length() {
    return Duration.between(from, to);
  }

  Instant middle() {
    return from.plusMillis(length().toMillis() / 2);
  }

  boolean covers(HistoryFile other) {
    return run.equals(other.run) && first <= other.first && other.last <= last;
  }

  boolean isFollowedBy(HistoryFile next) {
    return run.equals(next.run) && last + 1 == next.first;
  }

  HistoryFile through(HistoryFile later) {
    return new HistoryFile(run, first, later.last, from, later.to);
  }
}
