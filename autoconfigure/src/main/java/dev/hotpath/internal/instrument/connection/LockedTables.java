package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.report.StatementTable;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells from a statement's name in which table it locks rows that already exist. */
final class LockedTables {

  private static final Pattern LOCKING =
      Pattern.compile(
          "(?i)^(?:update|delete|merge) | on conflict\\b| on duplicate key\\b"
              + "| for (?:no key )?update\\b(?!.* (?:skip locked|nowait)$)|\\(updlock\\b");

  private static final int SLOTS = 1024;

  private record Answer(String statement, @Nullable String table) {}

  /** Every execution asks, so the answers are kept. Threads race for a slot without harm. */
  private final @Nullable Answer[] answers = new Answer[SLOTS];

  /** Returns null if the statement locks no rows, or never waits for them. */
  @Nullable String of(String statement) {
    int slot = statement.hashCode() & (SLOTS - 1);
    Answer answer = answers[slot];
    if (answer == null || !answer.statement().equals(statement)) {
      answer = new Answer(statement, find(statement));
      answers[slot] = answer;
    }
    return answer.table();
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
