package dev.hotpath.internal.report;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where the name of a SQL statement has its verb and its table, which must both survive shortening.
 *
 * @param verbEnd the index after the first word
 * @param start the index of the keyword before the table, as in {@code from owners}
 * @param end the index after the table's name
 */
public record StatementTable(int verbEnd, int start, int end) {

  private static final Pattern VERB =
      Pattern.compile("(?i)\\(*+(?:select|with|insert|update|delete|merge)\\b");

  /** A quoted name, a bracket, or a keyword with its table or with the start of a subquery. */
  private static final Pattern PART =
      Pattern.compile(
          "(?i)\"[^\"]*+\"|[()]|(?<!\\w|distinct |for )(?:from|into|update)"
              + "(?: (?<table>[^ (),;]++)|(?<subquery>(?= ?\\()))");

  private static final Pattern ANY_TABLE =
      Pattern.compile(
          "(?i)(?<![\\w.]|distinct |for )(?:from|into|update|(?:(?:left|right|full|inner|cross) (?:outer )?)?join)"
              + " \\(*+(?!select )[^ (),;]++"
              + "(?: (?!(?:on|where|set|left|right|full|inner|cross|join|order|group|values|select)\\b)\\w++)?");

  /** Finds each table of a statement, with the words before it and its alias. */
  public static Matcher allIn(String text) {
    return ANY_TABLE.matcher(text);
  }

  /** The name of the table that {@link #in} finds. */
  public static @Nullable String nameIn(String text) {
    StatementTable table = in(text);
    return table == null ? null : text.substring(text.indexOf(' ', table.start) + 1, table.end);
  }

  /** Returns the first table of the outermost query, or null if the text is not a statement. */
  public static @Nullable StatementTable in(String text) {
    Matcher verb = VERB.matcher(text);
    if (!verb.lookingAt()) {
      return null;
    }
    StatementTable found = null;
    int depth = 0;
    int foundDepth = Integer.MAX_VALUE;
    for (Matcher part = PART.matcher(text); part.find(); ) {
      if (part.group("table") == null && part.group("subquery") == null) {
        depth += part.group().equals("(") ? 1 : part.group().equals(")") ? -1 : 0;
      } else if (depth < foundDepth && part.group("table") != null) {
        found = new StatementTable(verb.end(), part.start(), part.end());
        foundDepth = depth;
      } else if (depth < foundDepth) {
        // The query reads from a subquery, whose table counts for more than any seen so far.
        foundDepth = Integer.MAX_VALUE;
      }
    }
    return found;
  }
}
