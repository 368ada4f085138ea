package dev.hotpath.internal.instrument.sql.text;

import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Finds the names that a program makes up as it runs, such as {@code sp_17}, each of which would
 * otherwise give its statement a new row. A short number in any other name stays, because {@code
 * address2} and {@code tenant_7.orders} are columns and tables in their own right.
 */
public final class GeneratedNames {

  private static final List<String> SAVEPOINT_VERBS = List.of("savepoint", "release", "rollback");
  private static final List<String> BEFORE_SAVEPOINT = List.of("savepoint", "release", "to");

  /** These commands name nothing but a cursor, a prepared statement or a channel. */
  private static final List<String> HANDLE_VERBS =
      List.of("fetch", "move", "close", "deallocate", "listen", "unlisten", "notify");

  /** These name one first, and may go on with a query. */
  private static final List<String> DECLARING_VERBS = List.of("declare", "open", "prepare");

  private static final List<String> BEFORE_TABLE =
      List.of("from", "join", "into", "update", "table", "exists", "truncate", "analyze");

  private static final String UUID = "\\p{XDigit}{8}(?:[-_]\\p{XDigit}{4}){3}[-_]\\p{XDigit}{12}";
  private static final String HASH = "(?=[a-fA-F]{0,63}\\d)\\p{XDigit}{8,64}";
  private static final String LONG_ID =
      "(?<!\\p{Alnum})(?:" + UUID + "|" + HASH + ")(?!\\p{Alnum})|\\d{5,}";

  private static final Pattern LONG_IDS = Pattern.compile(LONG_ID);
  private static final Pattern ALL_IDS = Pattern.compile(LONG_ID + "|\\d+");
  private static final Pattern TEMPORARY = Pattern.compile("[\"`\\[]?(?:#|te?mp[_\\d])");

  private final SqlLexer lexer;
  private final Supplier<Dialect> dialect;
  private String verb = "";
  private String previous = "";
  private String beforePrevious = "";

  GeneratedNames(SqlLexer lexer, Supplier<Dialect> dialect) {
    this.lexer = lexer;
    this.dialect = dialect;
  }

  /** Whether the statement with this name only sets, releases or goes back to a savepoint. */
  public static boolean isSavepointCommand(String name) {
    for (String verb : SAVEPOINT_VERBS) {
      if (name.regionMatches(true, 0, verb, 0, verb.length())) {
        return name.indexOf(';') < 0;
      }
    }
    return false;
  }

  /** The current word, with a question mark for whatever was generated in it. */
  String word() {
    String word = lexer.text();
    if (isSavepoint()) {
      return "?";
    }
    if (word.chars().noneMatch(Character::isDigit)) {
      return word;
    }
    return (isHandle() || isTemporaryTable() ? ALL_IDS : LONG_IDS).matcher(word).replaceAll("?");
  }

  /** Must be called after each token, except for white space and comments. */
  void advance() {
    beforePrevious = previous;
    previous = lexer.lowerCase();
    if (previous.equals(";")) {
      verb = "";
    } else if (verb.isEmpty()) {
      verb = previous;
    }
  }

  private boolean isSavepoint() {
    return SAVEPOINT_VERBS.contains(verb)
        && BEFORE_SAVEPOINT.contains(previous)
        && !lexer.is("savepoint");
  }

  private boolean isHandle() {
    if (previous.equals("execute") && verb.equals(previous)) {
      // Elsewhere, this calls a stored procedure.
      return dialect.get() == Dialect.STANDARD || dialect.get() == Dialect.MYSQL;
    }
    return HANDLE_VERBS.contains(verb)
        || (DECLARING_VERBS.contains(verb) && verb.equals(previous))
        || (beforePrevious.equals("current") && previous.equals("of"))
        || (beforePrevious.equals(verb) && List.of("tran", "transaction").contains(previous));
  }

  private boolean isTemporaryTable() {
    return previous.equals("#")
        || ((BEFORE_TABLE.contains(previous) || lexer.isQualifier())
            && TEMPORARY.matcher(lexer.lowerCase()).lookingAt());
  }
}
