package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.statement.Word;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * One column of an ORDER BY.
 *
 * @param direction such as {@code desc nulls last}, and empty for the default
 */
record SortColumn(ColumnName column, String direction) {

  /** Returns nothing unless every key is a plain column. */
  static List<SortColumn> allOf(List<Word> keys) {
    List<SortColumn> columns = new ArrayList<>();
    for (List<Word> key : Word.parts(keys, ",")) {
      int at = Word.find(key, "asc", "desc", "nulls");
      int end = at < 0 ? key.size() : at;
      ColumnName column = ColumnName.of(key.subList(0, end));
      if (column == null) {
        return List.of();
      }
      String direction =
          key.subList(end, key.size()).stream()
              .filter(word -> word.is("desc", "nulls", "first", "last"))
              .map(word -> word.text().toLowerCase(Locale.ROOT))
              .collect(Collectors.joining(" "));
      columns.add(new SortColumn(column, direction));
    }
    return columns;
  }
}
