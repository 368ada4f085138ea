package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.Word;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One of the conditions that a row must all meet.
 *
 * @param column null if no index on plain columns could serve it
 * @param other the column that it is compared with, in a join
 * @param values how many values the column may equal
 */
record Condition(
    Comparison test, @Nullable ColumnName column, @Nullable ColumnName other, int values) {

  enum Comparison {
    EQUAL,
    IS_NULL,
    RANGE,
    OTHER
  }

  static final Condition UNKNOWN = new Condition(Comparison.OTHER, null, null, 0);

  /** What PostgreSQL assumes for an array that it cannot see. */
  private static final int VALUES_IN_ARRAY = 10;

  /** Splits an expression at each AND. */
  static List<Condition> allOf(List<Word> expression) {
    List<Word> words = Word.unwrap(expression);
    if (words.isEmpty()) {
      return List.of();
    }
    if (Word.find(words, "or", "case") >= 0) {
      return List.of(UNKNOWN);
    }
    List<List<Word>> parts = Word.parts(words, "and");
    List<Condition> conditions = new ArrayList<>();
    for (List<Word> part : parts) {
      // This drops the second bound of a BETWEEN, and a condition such as 1 = 1.
      if (!isConstant(part)) {
        conditions.addAll(parts.size() == 1 ? List.of(of(part)) : allOf(part));
      }
    }
    return conditions;
  }

  /** The same condition, with the other column first. */
  Condition reversed() {
    return new Condition(test, other, column, values);
  }

  private static Condition of(List<Word> words) {
    int at = Word.find(words, "=", "<", ">", "<=", ">=", "in", "between", "is");
    if (at < 0) {
      return UNKNOWN;
    }
    Word operator = words.get(at);
    List<Word> left = words.subList(0, at);
    List<Word> right = words.subList(at + 1, words.size());
    ColumnName first = ColumnName.of(left);
    if (operator.is("is")) {
      boolean isNull = first != null && right.size() == 1 && right.get(0).is("null");
      return isNull ? new Condition(Comparison.IS_NULL, first, null, 1) : UNKNOWN;
    }
    ColumnName second = ColumnName.of(right);
    Comparison test = operator.is("=", "in") ? Comparison.EQUAL : Comparison.RANGE;
    if (first != null && second != null) {
      return test == Comparison.EQUAL ? new Condition(test, first, second, 1) : UNKNOWN;
    }
    ColumnName column = first != null ? first : second;
    List<Word> value = first != null ? right : left;
    return column != null && isConstant(value)
        ? new Condition(test, column, null, countValues(operator, value))
        : UNKNOWN;
  }

  private static int countValues(Word operator, List<Word> value) {
    int count = (int) value.stream().filter(Word::isValue).count();
    boolean any = Word.at(value, 0).is("any");
    return any && count == 1 ? VALUES_IN_ARRAY : any || operator.is("in") ? Math.max(1, count) : 1;
  }

  /** Whether the words name no column: each name is a function, a type or a keyword. */
  private static boolean isConstant(List<Word> words) {
    boolean inType = false;
    for (int i = 0; i < words.size(); i++) {
      Word word = words.get(i);
      inType = word.is("::", "as") || (inType && word.isName() && !word.is("and", "or"));
      boolean harmless =
          inType
              || Word.at(words, i + 1).is("(", "[")
              || word.is("interval", "current_date", "current_timestamp")
              || Word.at(words, i - 2).is("interval");
      if (word.is("select") || (word.isName() && !harmless)) {
        return false;
      }
    }
    return true;
  }
}
