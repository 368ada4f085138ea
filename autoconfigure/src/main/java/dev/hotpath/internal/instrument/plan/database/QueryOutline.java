package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.database.Condition.Comparison;
import dev.hotpath.internal.instrument.plan.statement.BuiltIns;
import dev.hotpath.internal.instrument.plan.statement.Word;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tables, conditions and order of a statement's outermost query. The plans of MariaDB, MySQL
 * and H2 say which tables are read in full, and this says what for. It finds no table in a
 * statement that it does not understand.
 */
final class QueryOutline {

  private static final String[] CLAUSES = {
    "set", "where", "group", "having", "order", "limit", "offset", "fetch", "for", "lock", "window"
  };
  private static final String[] JOIN_WORDS = {"inner", "left", "outer", "cross"};

  /** Turns the name of a table in a statement into the one that the database stores. */
  interface Resolver {
    TableName resolve(@Nullable Word schema, Word table) throws SQLException;
  }

  private final List<Word> words;
  private final List<TableRead> reads = new ArrayList<>();
  private final List<Condition> conditions = new ArrayList<>();

  /** For each condition of a LEFT JOIN, the table that it joins. */
  private final Map<Condition, TableRead> optional = new HashMap<>();

  private QueryOutline(List<Word> words) {
    this.words = words;
  }

  static List<TableRead> of(List<Word> words, Resolver tables) throws SQLException {
    QueryOutline outline = new QueryOutline(words);
    boolean plain =
        Word.at(words, 0).is("select", "update", "delete")
            && Word.find(words, "union", "except", "intersect", "right", "full", "natural", "using")
                < 0;
    if (!plain || !outline.readTables(tables)) {
      return List.of();
    }
    outline.conditions.addAll(Condition.allOf(outline.clause("where")));
    outline.assignConditions();
    outline.addOrder();
    return outline.reads;
  }

  private List<Word> clause(String keyword) {
    int start = Word.find(words, keyword);
    if (start < 0) {
      return List.of();
    }
    List<Word> rest =
        words.subList(start + (Word.at(words, start + 1).is("by") ? 2 : 1), words.size());
    int end = Word.find(rest, CLAUSES);
    return end < 0 ? rest : rest.subList(0, end);
  }

  private boolean readTables(Resolver tables) throws SQLException {
    boolean left = false;
    for (List<Word> part :
        Word.parts(clause(words.get(0).is("update") ? "update" : "from"), ",", "join")) {
      int end = part.size();
      while (Word.at(part, end - 1).is(JOIN_WORDS)) {
        end--;
      }
      List<List<Word>> sides = Word.parts(part.subList(0, end), "on");
      List<Word> table = sides.get(0).stream().filter(word -> !word.is("as")).toList();
      int name = Word.at(table, 1).is(".") ? 2 : 0;
      if (!Word.at(table, name).isName() || table.size() > name + 2) {
        return false;
      }
      TableRead read =
          new TableRead(
              tables.resolve(name == 0 ? null : table.get(0), table.get(name)),
              table.get(table.size() - 1).name());
      reads.add(read);
      for (Condition condition : Condition.allOf(sides.size() > 1 ? sides.get(1) : List.of())) {
        conditions.add(condition);
        if (left) {
          optional.put(condition, read);
        }
      }
      left = Word.find(part.subList(end, part.size()), "left") >= 0;
    }
    return true;
  }

  private void assignConditions() {
    List<Condition> joins = new ArrayList<>();
    for (Condition condition : conditions) {
      TableRead read = ownerOf(condition.column());
      TableRead other = ownerOf(condition.other());
      if (read != null && condition.other() == null) {
        read.filters.add(condition);
      } else if (read != null && other != null && read != other) {
        joins.add(condition);
      } else {
        reads.forEach(each -> each.filters.add(Condition.UNKNOWN));
      }
    }
    for (Condition join : joins) {
      addJoin(join, optional.get(join));
      addJoin(join.reversed(), optional.get(join));
    }
    boolean combines =
        has("group", "having", "distinct", "offset", "limit", "fetch", "top") || isAggregating();
    for (TableRead read : reads) {
      read.returnsMatches = !combines && (read.filters.isEmpty() || !hasOtherFilters(read));
    }
  }

  private void addJoin(Condition join, @Nullable TableRead leftJoined) {
    TableRead read = Objects.requireNonNull(ownerOf(join.column()));
    TableRead other = Objects.requireNonNull(ownerOf(join.other()));
    if (other != leftJoined
        && other.filters.stream().anyMatch(filter -> filter.test() != Comparison.OTHER)) {
      read.joinedBy.add(Objects.requireNonNull(join.column()).name());
    }
  }

  private void addOrder() {
    TableRead first = reads.get(0);
    List<SortColumn> keys = SortColumn.allOf(clause("order"));
    if (has("limit", "fetch")
        && !has("group", "distinct")
        && !isAggregating()
        && !hasOtherFilters(first)
        && keys.stream().allMatch(key -> ownerOf(key.column()) == first)) {
      first.sortedBy = keys;
    }
  }

  private boolean has(String... keywords) {
    return Word.find(words, keywords) >= 0;
  }

  private boolean isAggregating() {
    return IntStream.range(0, Math.max(0, Word.find(words, "from")))
        .anyMatch(i -> BuiltIns.isAggregate(words.get(i)) && words.get(i + 1).is("("));
  }

  private boolean hasOtherFilters(TableRead own) {
    return reads.stream().anyMatch(read -> read != own && !read.filters.isEmpty());
  }

  private @Nullable TableRead ownerOf(@Nullable ColumnName column) {
    if (column == null || column.alias().isEmpty()) {
      return column != null && reads.size() == 1 ? reads.get(0) : null;
    }
    return reads.stream()
        .filter(read -> read.alias.equalsIgnoreCase(column.alias()))
        .findFirst()
        .orElse(null);
  }
}
