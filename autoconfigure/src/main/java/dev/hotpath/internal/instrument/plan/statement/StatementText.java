package dev.hotpath.internal.instrument.plan.statement;

import dev.hotpath.internal.instrument.sql.text.Dialect;
import dev.hotpath.internal.instrument.sql.text.SqlLexer.Token;
import java.sql.JDBCType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * One whole query, update or delete, with a placeholder for each literal and parameter. It holds
 * none of the application's values, and it is all that the database is sent of a statement.
 */
public final class StatementText {

  private static final int LONGEST = 50_000;
  private static final Pattern DIGITS = Pattern.compile("\\d{1,9}");

  /**
   * Stands for one value.
   *
   * @param number counts from 1; equal literals share one, because GROUP BY must match SELECT
   * @param type that of a literal, and {@code OTHER} for a parameter
   */
  public record Placeholder(int number, JDBCType type) {}

  private final List<Word> words = new ArrayList<>();
  private final Map<Integer, Placeholder> placeholders = new TreeMap<>();

  private StatementText() {}

  public static StatementText of(String sql, Dialect dialect) throws NotExplainedException {
    if (sql.length() > LONGEST) {
      throw new NotExplainedException("It is longer than " + LONGEST + " characters.");
    }
    List<Word> all = Word.split(sql, dialect);
    if (Word.at(all, all.size() - 1).is(";")) {
      all.remove(all.size() - 1);
    }
    check(all, dialect);
    StatementText text = new StatementText();
    text.replaceValues(all);
    return text;
  }

  public List<Word> words() {
    return words;
  }

  /** By their index in the {@link #words}. */
  public Map<Integer, Placeholder> placeholders() {
    return placeholders;
  }

  public String write(Function<Placeholder, String> standIn) {
    return write(0, words.size(), standIn);
  }

  /** Writes the words in this range. */
  public String write(int from, int to, Function<Placeholder, String> standIn) {
    StringBuilder sql = new StringBuilder();
    for (int i = from; i < to; i++) {
      Placeholder placeholder = placeholders.get(i);
      sql.append(words.get(i).spaced() || placeholder != null ? " " : "")
          .append(placeholder == null ? words.get(i).text() : standIn.apply(placeholder));
    }
    return sql.toString().strip();
  }

  private static void check(List<Word> all, Dialect dialect) throws NotExplainedException {
    Word verb = all.stream().filter(word -> !word.is("(")).findFirst().orElse(Word.at(all, 0));
    if (!verb.is("select", "with", "update", "delete")) {
      throw new NotExplainedException("Only queries, updates and deletes are explained.");
    }
    for (int i = 0; i < all.size(); i++) {
      Word word = all.get(i);
      // PostgreSQL takes a backtick for an operator, and would read what follows it as SQL.
      boolean foreignQuote = word.text().startsWith("`") && dialect != Dialect.MYSQL;
      if (word.token() == Token.REST || foreignQuote || word.is(";", "{", "\\", "@", "into")) {
        throw new NotExplainedException("It may be more than one plain statement.");
      }
      if (word.is("next") && Word.at(all, i + 1).is("value")) {
        throw new NotExplainedException("It takes a value from a sequence.");
      }
      boolean call = word.isName() && Word.at(all, i + 1).is("(");
      if (call && (!BuiltIns.contains(word) || Word.at(all, i - 1).is("."))) {
        throw new NotExplainedException(
            "It calls %s, which the database might run while it plans.".formatted(word.name()));
      }
    }
  }

  private void replaceValues(List<Word> all) {
    Map<String, Integer> numbers = new HashMap<>();
    for (int i = 0; i < all.size(); i++) {
      Word word = all.get(i);
      boolean truth = word.is("true", "false") && !Word.at(all, i - 1).is("is", "not");
      if (!truth && (!word.isValue() || isPartOfSyntax(all, i))) {
        words.add(word);
        continue;
      }
      boolean literal = !word.is("?");
      JDBCType type = literal ? typeOf(word, Word.at(all, i - 1)) : JDBCType.OTHER;
      if (literal && (type == JDBCType.DATE || type == JDBCType.TIMESTAMP)) {
        words.remove(words.size() - 1);
      }
      String key = literal ? word.text() : "?" + i;
      numbers.putIfAbsent(key, numbers.size() + 1);
      placeholders.put(
          words.size(), new Placeholder(Objects.requireNonNull(numbers.get(key)), type));
      words.add(new Word(Token.VALUE, "?", true));
    }
  }

  private static JDBCType typeOf(Word literal, Word before) {
    if (literal.is("true", "false")) {
      return JDBCType.BOOLEAN;
    }
    if (Character.isDigit(literal.text().charAt(0)) || literal.text().startsWith(".")) {
      return literal.text().matches("\\d+") ? JDBCType.INTEGER : JDBCType.DECIMAL;
    }
    return before.is("date")
        ? JDBCType.DATE
        : before.is("timestamp") ? JDBCType.TIMESTAMP : JDBCType.VARCHAR;
  }

  /** The length of a type and the position of a column in ORDER BY are no values. */
  private static boolean isPartOfSyntax(List<Word> all, int index) {
    if (!DIGITS.matcher(all.get(index).text()).matches()) {
      return false;
    }
    int first = Word.at(all, index - 1).is(",") ? index - 2 : index;
    if (Word.at(all, first - 1).is("(") && BuiltIns.isType(Word.at(all, first - 2))) {
      return Word.at(all, first - 3).is("as", "::", ",", "character");
    }
    if (!Word.at(all, index - 1).is("by", ",") || Word.at(all, index + 1).is("=", "+", "-", "*")) {
      return false;
    }
    int depth = 0;
    for (int i = index - 1; i >= 0 && depth <= 0; i--) {
      if (depth == 0 && all.get(i).is("by", "select", "from", "limit", "set")) {
        return all.get(i).is("by") && all.get(index).text().length() <= 2;
      }
      depth += all.get(i).nesting();
    }
    return false;
  }
}
