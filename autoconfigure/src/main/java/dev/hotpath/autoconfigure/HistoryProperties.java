package dev.hotpath.autoconfigure;

import dev.hotpath.internal.present.snapshot.history.HistorySettings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

/**
 * The history, which outlasts restarts.
 *
 * @param directory Folder in which to keep the figures across restarts. Without one, no history is
 *     kept.
 * @param interval How often the figures are written; at least 1s.
 * @param retention Age at which figures are deleted.
 * @param maxSize Size of the history beyond which the oldest figures are deleted.
 * @param release Name of this release. The default is the build's commit, or else its version.
 */
@ConfigurationProperties("profiling.history")
record HistoryProperties(
    @Nullable String directory,
    @DefaultValue("1m") @DurationUnit(ChronoUnit.SECONDS) Duration interval,
    @DefaultValue("14d") @DurationUnit(ChronoUnit.DAYS) Duration retention,
    @DefaultValue("256MB") DataSize maxSize,
    @Nullable String release) {

  private static final int LONGEST_RELEASE = 200;

  HistoryProperties {
    PropertyChecks.require(
        interval.toSeconds() >= 1
            && interval.toNanosPart() % 1_000_000 == 0
            && interval.compareTo(Duration.ofDays(1)) <= 0,
        "history.interval",
        DurationStyle.ISO8601.print(interval),
        "Use a time from 1s to 1d, such as 1m.");
    PropertyChecks.require(
        retention.compareTo(interval) >= 0 && retention.toDays() <= 36_500,
        "history.retention",
        DurationStyle.ISO8601.print(retention),
        "Use a time from profiling.history.interval up to 100 years, such as 14d.");
    PropertyChecks.require(
        maxSize.toKilobytes() >= 1,
        "history.max-size",
        maxSize,
        "Use 1KB or more, with a unit, such as 256MB.");
    PropertyChecks.require(
        release == null || release.length() <= LONGEST_RELEASE,
        "history.release",
        String.valueOf(release),
        "Use a name of up to " + LONGEST_RELEASE + " characters.");
    if (directory != null) {
      PropertyChecks.parse("history.directory", List.of(directory), names -> Path.of(names.get(0)));
    }
  }

  HistorySettings settings(Supplier<String> releaseOfBuild) {
    return new HistorySettings(
        Path.of(Objects.requireNonNull(directory)).toAbsolutePath(),
        interval,
        retention,
        maxSize.toBytes(),
        release == null || release.isBlank() ? releaseOfBuild : release::strip);
  }
}
