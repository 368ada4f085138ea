package dev.hotpath.internal.present.format;

import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.span.Span;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the parameters that name a part of the history. */
public final class SpanParameters {

  static final String WINDOWS =
      "Use 1m, 5m, 15m or, with a history, all or another duration such as 90s, 24h or 7d.";

  private static final Pattern LENGTH = Pattern.compile("([0-9]{1,7}) ?([smhdw])");
  private static final Duration LONGEST = Duration.ofDays(36_500);
  private static final List<String> NAMES = List.of("from", "to", "release", "steady");

  private SpanParameters() {}

  /** Returns null if they ask for no more than a window of the running instance. */
  static @Nullable Span parse(Map<String, String> values, boolean steady) {
    String window = values.get("window");
    boolean isLive =
        window == null
            || Stream.of(Window.values())
                .anyMatch(live -> live.key().equalsIgnoreCase(window.strip()));
    if (isLive && NAMES.stream().noneMatch(values::containsKey)) {
      return null;
    }
    Duration length =
        window == null || window.strip().equalsIgnoreCase("all") ? null : length(window);
    Instant from = instant("from", values.get("from"));
    Instant to = instant("to", values.get("to"));
    if (from != null && to != null && !from.isBefore(to)) {
      throw new BadParameterException(
          "The span is empty or reversed: from (%s) must be before to (%s).".formatted(from, to));
    }
    if (from != null && to != null && length != null) {
      throw new BadParameterException(
          "A span cannot have all of window, from and to. Give two of them.");
    }
    return new Span(length, from, to, values.get("release"), steady);
  }

  private static Duration length(String text) {
    Duration length = Duration.ZERO;
    Matcher simple = LENGTH.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (simple.matches()) {
      long[] seconds = {1, 60, 3600, 86_400, 604_800};
      length =
          Duration.ofSeconds(
              Long.parseLong(simple.group(1)) * seconds["smhdw".indexOf(simple.group(2))]);
    } else if (text.strip().toUpperCase(Locale.ROOT).startsWith("P")) {
      try {
        length = Duration.ofSeconds(Duration.parse(text.strip()).toSeconds());
      } catch (DateTimeException malformed) {
        throw new BadParameterException("window", text, WINDOWS);
      }
    }
    if (length.toSeconds() <= 0 || length.compareTo(LONGEST) > 0) {
      throw new BadParameterException("window", text, WINDOWS);
    }
    return length;
  }

  /** A time without an offset is refused, because the reader and the server may differ on it. */
  public static @Nullable Instant instant(String name, @Nullable String text) {
    if (text == null) {
      return null;
    }
    // A plus that was not escaped in a URL arrives as a space.
    String iso =
        text.strip()
            .replaceFirst("^([0-9-]{10}) ", "$1T")
            .replaceFirst(" ?[ +]([0-9]{2}):?([0-9]{2})$", "+$1:$2")
            .replaceFirst(" ?-([0-9]{2}):?([0-9]{2})$", "-$1:$2");
    String remedy =
        "Use an instant with its offset, such as 2026-01-31T03:00:00Z or 2026-01-31T04:00+01:00.";
    OffsetDateTime time;
    try {
      time = OffsetDateTime.parse(iso);
    } catch (DateTimeException malformed) {
      throw new BadParameterException(name, text, remedy);
    }
    if (time.toEpochSecond() < 0 || time.getYear() > 9999) {
      throw new BadParameterException(name, text, "Use an instant in the years 1970 to 9999.");
    }
    return time.toInstant();
  }
}
