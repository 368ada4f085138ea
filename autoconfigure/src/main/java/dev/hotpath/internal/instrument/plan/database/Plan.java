package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.record.support.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How the database would run a statement.
 *
 * @param steps the lines to show, which hold no values
 * @param deletesFrom the table whose foreign keys must be checked, if those may lack an index
 */
record Plan(List<String> steps, List<TableRead> reads, @Nullable TableName deletesFrom) {

  private static final int MOST_STEPS = 80;
  private static final int LONGEST_STEP = 300;

  // The first group of each is a quoted name, which stays.
  private static final Pattern TEXT = Pattern.compile("(\"[^\"]*+\")|(?:'[^']*+(?:'|\\z))++");
  private static final Pattern NUMBER =
      Pattern.compile("(\"[^\"]*+\")|(?<![\\w$?.])\\d++(?:\\.\\d++)?(?!\\w)");

  Plan {
    List<String> shown = new ArrayList<>();
    steps.stream().limit(MOST_STEPS).forEach(step -> shown.add(Texts.cut(step, LONGEST_STEP)));
    if (steps.size() > MOST_STEPS) {
      shown.add("... and " + (steps.size() - MOST_STEPS) + " more lines");
    }
    steps = shown;
  }

  /** We send no literals, but a view or a policy brings its own into a plan. */
  static String withoutLiterals(String expression) {
    return replace(NUMBER, withoutTexts(expression));
  }

  /** A text may have several lines, so this is for a whole plan. */
  static String withoutTexts(String plan) {
    return replace(TEXT, plan);
  }

  private static String replace(Pattern literal, String text) {
    return literal.matcher(text).replaceAll(found -> found.group(1) == null ? "?" : "$1");
  }
}
