package dev.hotpath.internal.report.span;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A part of the history. An end that is null is open.
 *
 * @param length reaches back from {@code to} or from now, or forwards from {@code from}
 * @param release if not null, only the runs of this release count
 * @param steady whether to leave out each run's warm-up, and intervals that reach beyond the span
 */
public record Span(
    @Nullable Duration length,
    @Nullable Instant from,
    @Nullable Instant to,
    @Nullable String release,
    boolean steady) {

  /** The whole history. */
  public static final Span ALL = between(null, null);

  public static Span between(@Nullable Instant from, @Nullable Instant to) {
    return new Span(null, from, to, null, false);
  }

  public Instant start(Instant now) {
    if (from != null) {
      return from;
    }
    return length == null ? Instant.EPOCH : Objects.requireNonNullElse(to, now).minus(length);
  }

  public Instant end(Instant now) {
    if (to != null) {
      return to;
    }
    if (length == null) {
      return Instant.MAX;
    }
    // The interval that is still open ends a moment after the reader has looked at the clock.
    return from == null ? now.plusSeconds(60) : from.plus(length);
  }

  /** The length as a parameter, such as {@code 24h}, or null if it has none. */
  public @Nullable String window() {
    if (length == null) {
      return null;
    }
    long seconds = length.toSeconds();
    if (seconds % 86_400 == 0 && seconds > 86_400) {
      return seconds / 86_400 + "d";
    }
    if (seconds % 3600 == 0) {
      return seconds / 3600 + "h";
    }
    // These would name the windows of the running instance.
    boolean isLive = seconds == 60 || seconds == 300 || seconds == 900;
    return seconds % 60 == 0 && !isLive ? seconds / 60 + "m" : seconds + "s";
  }

  /** The endpoint's parameters that ask for this span. */
  public Map<String, String> parameters() {
    Map<String, String> parameters = new LinkedHashMap<>();
    Optional.ofNullable(window()).ifPresent(window -> parameters.put("window", window));
    Optional.ofNullable(from).ifPresent(start -> parameters.put("from", start.toString()));
    Optional.ofNullable(to).ifPresent(end -> parameters.put("to", end.toString()));
    Optional.ofNullable(release).ifPresent(name -> parameters.put("release", name));
    if (steady) {
      parameters.put("steady", "true");
    }
    return parameters.isEmpty() ? Map.of("window", "all") : parameters;
  }
}
