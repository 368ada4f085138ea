package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.Word;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column as a statement or a plan names it.
 *
 * @param alias the name that its table has there, or empty if none is given
 */
record ColumnName(String alias, String name) {

  /** Returns null unless the words are a column, perhaps with PostgreSQL's cast to text. */
  static @Nullable ColumnName of(List<Word> expression) {
    List<Word> words = Word.unwrap(expression);
    int size = words.size();
    if (Word.at(words, size - 2).is("::") && Word.at(words, size - 1).is("text")) {
      return of(words.subList(0, size - 2));
    }
    for (int i = 0; i < size; i++) {
      if (i % 2 == 0 ? !words.get(i).isName() : !words.get(i).is(".")) {
        return null;
      }
    }
    boolean keyword = size == 1 && words.get(0).text().matches("(?i)null|current_\\w+");
    return size % 2 == 0 || keyword
        ? null
        : new ColumnName(Word.at(words, size - 3).name(), words.get(size - 1).name());
  }
}
