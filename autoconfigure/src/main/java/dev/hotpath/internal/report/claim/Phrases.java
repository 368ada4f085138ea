package dev.hotpath.internal.report.claim;

import dev.hotpath.internal.report.StatementTable;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;

/** The wording that the rules' messages share. */
public final class Phrases {
  private static final int MOST_NAMED = 3;
  private static final int LONGEST_QUOTE = 160;
  private static final int MOST_TABLES = 30;
  private static final int SHORT_GAP = 24;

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

  /** Keeps the start and the end of a long name. A statement also keeps its tables and joins. */
  public static String quote(String name) {
    if (name.codePointCount(0, name.length()) <= LONGEST_QUOTE) {
      return "'" + name + "'";
    }
    int end = name.offsetByCodePoints(name.length(), -LONGEST_QUOTE * 3 / 4);
    StatementTable first = StatementTable.in(name);
    int kept = first == null ? name.offsetByCodePoints(0, LONGEST_QUOTE / 4) : first.verbEnd();
    StringBuilder quoted = new StringBuilder("'").append(name, 0, kept);
    if (first != null) {
      // What comes before the first table is only columns.
      end = Math.max(end, first.start());
      Matcher table = StatementTable.allIn(name);
      for (int i = 0; i < MOST_TABLES && table.find() && table.start() < end; i++) {
        int start = Math.max(kept, table.start());
        quoted.append(gap(name, kept, start)).append(name, start, table.end());
        kept = table.end();
      }
      int space = name.indexOf(' ', end - 1);
      end = Math.max(kept, space < 0 || space > end + SHORT_GAP ? end : space + 1);
    }
    return quoted
        .append(gap(name, kept, end))
        .append(name, end, name.length())
        .append("'")
        .toString();
  }

  private static String gap(String name, int from, int to) {
    return to - from <= SHORT_GAP ? name.substring(from, to) : " ... ";
  }
}
