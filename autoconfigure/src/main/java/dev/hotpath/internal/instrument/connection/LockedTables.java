package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.StatementTable;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells from a statement's name in which table it locks rows that already exist. */
final class LockedTables {

  private static final Pattern LOCKING =
      Pattern.compile(
          "(?i)^(?:update|delete|merge) | on conflict\\b| on duplicate key\\b"
              + "| for (?:no key )?update\\b(?!.* (?:skip locked|nowait)$)|\\(updlock\\b");

  private LockedTables() {}

  /** Returns null if the statement locks no rows, or never waits for them. */
  static @Nullable String of(Operation statement) {
    String table = statement.lockedTable;
    if (table == null) {
      table = Objects.requireNonNullElse(find(statement.id()), "");
      statement.lockedTable = table;
    }
    return table.isEmpty() ? null : table;
  }

  private static @Nullable String find(String statement) {
    StatementTable table = LOCKING.matcher(statement).find() ? StatementTable.in(statement) : null;
    if (table == null) {
      return null;
    }
    // One statement may quote or qualify the name, and another may not.
    String phrase = statement.substring(table.start(), table.end());
    int start = Math.max(phrase.lastIndexOf(' '), phrase.lastIndexOf('.')) + 1;
    return phrase.substring(start).replaceAll("[\"`\\[\\]]", "").toLowerCase(Locale.ROOT);
  }
}
