package dev.hotpath.internal.report.claim;

import java.util.List;
import java.util.Locale;

/** The wording that the rules' messages share. */
public final class Phrases {
  private static final int MOST_NAMED = 3;
  private static final int LONGEST_QUOTE = 160;

  private Phrases() {}

  public static String time(double nanos) {
    double millis = nanos / Evidence.MILLISECOND;
    if (millis >= 1000) {
      return String.format(Locale.ROOT, "%.1f s", millis / 1000);
    }
    return String.format(Locale.ROOT, millis >= 10 ? "%.0f ms" : "%.1f ms", millis);
  }

  public static String percent(double part, double whole) {
    return Math.round(Math.min(100, 100 * part / Math.max(1, whole))) + "%";
  }

  /** Such as {@code GET /a, GET /b, GET /c and 2 more}. */
  public static String list(List<String> names) {
    int named = names.size() > MOST_NAMED ? MOST_NAMED : names.size() - 1;
    String last = names.size() > MOST_NAMED ? names.size() - named + " more" : names.get(named);
    return named == 0 ? last : String.join(", ", names.subList(0, named)) + " and " + last;
  }

  /** Keeps the start and the end of a long statement, which hold its verb and its conditions. */
  public static String quote(String name) {
    if (name.codePointCount(0, name.length()) <= LONGEST_QUOTE) {
      return "'" + name + "'";
    }
    String start = name.substring(0, name.offsetByCodePoints(0, LONGEST_QUOTE / 4));
    String end = name.substring(name.offsetByCodePoints(name.length(), -LONGEST_QUOTE * 3 / 4));
    return "'" + start + " ... " + end + "'";
  }
}
