package dev.hotpath.internal.report.finding.statement;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What to do about a slow statement, as far as its text and its plan tell. */
final class StatementRemedies {

  private static final Pattern COUNTS_ALL =
      Pattern.compile("(?i)select count\\([^()]*\\) from [^ (),]+(?: \\w+)?");

  private static final String COUNT =
      "It counts every row of its table, which no index spares. If it is the total of a Page,"
          + " return a Slice instead, or keep the total for a while. A Slice has no total and no"
          + " last page, and a total that is kept can be out of date.";

  private static final String INDEX =
      "Add an index for its conditions and its order, or fetch fewer rows. An index slows writes,"
          + " and building it can block them.";

  private StatementRemedies() {}

  static String of(Row statement, @Nullable Row plan) {
    String sql = statement.require(Fields.ID);
    if (COUNTS_ALL.matcher(sql).matches()) {
      return COUNT;
    }
    String locks =
        sql.matches("(?is)\\(*(select|with) (?!.* for (update|share|no key)\\b).*")
            ? ""
            : " It may also wait for rows that another application or instance has locked.";
    if (plan != null && plan.get(PlansSection.PLAN) != null) {
      List<Row> indexes = PlansSection.missingIndexes(plan, statement);
      return "Read its plan in the section plans, and let it read, join or sort fewer rows."
          + (indexes.isEmpty()
              ? " The plan shows no index on plain columns that is sure to help."
              : " An index on "
                  + PlansSection.describe(indexes.get(0))
                  + " would save a part of it.")
          + locks;
    }
    String reading =
        plan == null
            ? "Set profiling.sql.explain=true, and Hotpath names a missing index. Or read the plan"
            : "Read its plan";
    String foreignKeys =
        sql.matches("(?is)delete .*")
            ? "A delete needs an index on each foreign key that refers to its table. "
            : "";
    return reading
        + " with EXPLAIN; EXPLAIN ANALYZE really runs the statement. "
        + foreignKeys
        + INDEX
        + locks;
  }
}
