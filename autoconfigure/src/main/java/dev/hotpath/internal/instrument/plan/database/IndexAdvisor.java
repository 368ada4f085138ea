package dev.hotpath.internal.instrument.plan.database;

import dev.hotpath.internal.instrument.plan.database.Condition.Comparison;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.database.PlansSection.Purpose;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the indexes that would spare a plan its scans and sorts, as rows of {@code indexes}. */
final class IndexAdvisor {

  private static final int MOST_COLUMNS = 4;
  private static final int MOST_INDEXES = 5;
  private static final int MOST_TABLES = 20;
  private static final int LONGEST_NAME = 60;

  /** A new index must leave this many times fewer rows than the best one that exists. */
  private static final int TIMES_FEWER_ROWS = 4;

  /** No index helps with a value that more than this share of the rows have. */
  private static final double MOST_SHARE_OF_COMMONEST = 0.5;

  /**
   * @param keys the columns, some with a direction
   * @param readRows how many rows the plan reads now
   * @param neededRows how many it would read with the index, or NaN if only its results can tell
   * @param cost the part of the plan's cost that is in question
   */
  private record Proposal(
      TableFacts table,
      List<SortColumn> keys,
      Purpose purpose,
      double readRows,
      double neededRows,
      boolean returnsMatches,
      double cost) {}

  private final Database database;
  private final PlanConnection connection;
  private final Map<TableName, TableFacts> tables = new HashMap<>();

  IndexAdvisor(Database database, PlanConnection connection) {
    this.database = database;
    this.connection = connection;
  }

  List<Row> advise(Plan plan) throws SQLException {
    double planCost = plan.reads().stream().mapToDouble(read -> read.cost).sum();
    List<Proposal> proposals = new ArrayList<>();
    for (TableRead read : plan.reads().stream().limit(MOST_TABLES).toList()) {
      Proposal proposal = forRead(read, planCost);
      if (proposal != null) {
        proposals.add(proposal);
      }
    }
    List<Proposal> foreignKeys = new ArrayList<>();
    if (plan.deletesFrom() != null) {
      addForeignKeys(plan.deletesFrom(), foreignKeys, new HashSet<>());
    }
    proposals.addAll(foreignKeys);
    double allCost = planCost + foreignKeys.stream().mapToDouble(Proposal::cost).sum();
    List<Row> rows =
        proposals.stream()
            .sorted(Comparator.comparingDouble(proposal -> -proposal.cost()))
            .limit(MOST_INDEXES)
            .map(proposal -> toRow(proposal, allCost))
            .toList();
    return PlansSection.INDEXES.shape().merge(rows, List.of());
  }

  private @Nullable Proposal forRead(TableRead read, double planCost) throws SQLException {
    if (read.filters.isEmpty() && read.joinedBy.isEmpty() && read.sortedBy.isEmpty()) {
      return null;
    }
    TableFacts table = factsOf(read.table);
    Selectivity equal = new Selectivity(table);
    if (!read.indexed.stream().allMatch(equal::add)) {
      return null;
    }
    double readRows = table.rows() * equal.usual();
    if (Double.isNaN(readRows) || readRows < TableFacts.LEAST_ROWS) {
      return null;
    }
    List<Condition> others = new ArrayList<>();
    for (Condition filter : read.filters) {
      if (!equal.add(filter)) {
        others.add(filter);
      }
    }
    List<String> ranges =
        others.stream()
            .map(other -> rangeColumn(table, other))
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    // A condition that stays outside the index may be the one that leaves so few rows.
    boolean whole =
        ranges.size() <= 1 && others.stream().allMatch(other -> rangeColumn(table, other) != null);
    if (!read.sortedBy.isEmpty() && whole) {
      Proposal sort = forSort(read, table, equal, ranges, readRows, planCost);
      if (sort != null) {
        return sort;
      }
    }
    Proposal filter = forFilter(read, table, equal, ranges, readRows, whole, Purpose.CONDITIONS);
    boolean known =
        filter != null && (filter.returnsMatches() || !Double.isNaN(filter.neededRows()));
    List<String> joined =
        read.joinedBy.stream().map(table::column).filter(Objects::nonNull).toList();
    if (known || joined.isEmpty()) {
      return filter;
    }
    joined.forEach(
        column -> equal.add(column, Objects.requireNonNullElse(read.joinedRows, Double.NaN)));
    return forFilter(read, table, equal, ranges, readRows, whole, Purpose.JOIN);
  }

  private static @Nullable Proposal forFilter(
      TableRead read,
      TableFacts table,
      Selectivity equal,
      List<String> ranges,
      double readRows,
      boolean whole,
      Purpose purpose) {
    List<String> columns = new ArrayList<>(equal.columns());
    ranges.stream().limit(1).forEach(columns::add);
    double neededRows = table.rows() * equal.usual();
    boolean few =
        neededRows <= PlansSection.MOST_SHARE_NEEDED * readRows
            && equal.largest() <= MOST_SHARE_OF_COMMONEST;
    boolean returnsMatches = read.returnsMatches && whole;
    if (columns.isEmpty() || (!few && !returnsMatches) || isServed(table, equal, ranges)) {
      return null;
    }
    // With the columns that it groups by, the database may not need to read the table at all.
    if (ranges.isEmpty() && columns.size() + read.groupedBy.size() <= MOST_COLUMNS) {
      read.groupedBy.stream().map(table::column).filter(Objects::nonNull).forEach(columns::add);
    }
    return new Proposal(
        table,
        ascending(columns),
        purpose,
        readRows,
        few ? neededRows : Double.NaN,
        returnsMatches,
        read.cost);
  }

  /** Whether an index exists that is about as good, although this plan does not use it. */
  private static boolean isServed(TableFacts table, Selectivity equal, List<String> ranges) {
    for (List<String> index : table.indexes().values()) {
      List<String> used = index.stream().takeWhile(equal.columns()::contains).toList();
      boolean usesRange = used.size() < index.size() && ranges.contains(index.get(used.size()));
      boolean muchWorse = equal.usual(used) > TIMES_FEWER_ROWS * equal.usual();
      boolean lacksOnlyRange =
          !ranges.isEmpty() && equal.usual(used) * table.rows() >= TableFacts.LEAST_ROWS;
      if (usesRange || (!used.isEmpty() && !muchWorse && !lacksOnlyRange)) {
        return true;
      }
    }
    return false;
  }

  private static @Nullable Proposal forSort(
      TableRead read,
      TableFacts table,
      Selectivity equal,
      List<String> ranges,
      double readRows,
      double planCost) {
    List<SortColumn> keys = new ArrayList<>(ascending(equal.columns()));
    // An index can be read backwards, so it needs directions only if they differ.
    boolean plain = read.sortedBy.stream().allMatch(key -> key.direction().equals("desc"));
    for (SortColumn key : read.sortedBy) {
      String column = table.column(key.column().name());
      if (column == null) {
        return null;
      }
      keys.add(new SortColumn(new ColumnName("", column), plain ? "" : key.direction()));
    }
    String first = keys.get(equal.columns().size()).column().name();
    boolean exists =
        table.indexes().values().stream()
            .anyMatch(
                index ->
                    index.stream()
                        .dropWhile(equal.columns()::contains)
                        .limit(1)
                        .anyMatch(first::equals));
    // After a list of values, an index no longer gives the rows in order.
    boolean ordered =
        Stream.concat(read.indexed.stream(), read.filters.stream())
                .allMatch(used -> used.values() == 1)
            && List.of(first).containsAll(ranges);
    return exists || !ordered
        ? null
        : new Proposal(table, keys, Purpose.ORDER, readRows, 0, false, planCost);
  }

  /** For each row that is deleted, the database looks for rows that refer to it. */
  private void addForeignKeys(TableName parent, List<Proposal> proposals, Set<TableName> seen)
      throws SQLException {
    if (!seen.add(parent) || seen.size() > MOST_TABLES) {
      return;
    }
    Map<List<String>, List<Map<String, String>>> keys = new LinkedHashMap<>();
    for (Map<String, String> part :
        PlanConnection.rowsOf(
            connection
                .jdbc()
                .getMetaData()
                .getExportedKeys(null, parent.schema(), parent.name()))) {
      List<String> key =
          Stream.of("fktable_schem", "fktable_name", "fk_name")
              .map(name -> part.getOrDefault(name, ""))
              .toList();
      keys.computeIfAbsent(key, absent -> new ArrayList<>()).add(part);
    }
    for (Map.Entry<List<String>, List<Map<String, String>>> key : keys.entrySet()) {
      TableFacts child = factsOf(new TableName(key.getKey().get(0), key.getKey().get(1)));
      Selectivity equal = new Selectivity(child);
      key.getValue().forEach(part -> equal.add(part.getOrDefault("fkcolumn_name", ""), 1));
      if (child.rows() >= TableFacts.LEAST_ROWS && !isServed(child, equal, List.of())) {
        double rows = (double) child.rows();
        proposals.add(
            new Proposal(
                child, ascending(equal.columns()), Purpose.FOREIGN_KEY, rows, 0, false, rows));
      }
      String rule = key.getValue().get(0).get("delete_rule");
      if (String.valueOf(DatabaseMetaData.importedKeyCascade).equals(rule)) {
        addForeignKeys(child.name(), proposals, seen);
      }
    }
  }

  private TableFacts factsOf(TableName name) throws SQLException {
    TableFacts facts = tables.get(name);
    if (facts == null) {
      facts = TableFacts.read(name, database, connection);
      tables.put(name, facts);
    }
    return facts;
  }

  private static @Nullable String rangeColumn(TableFacts table, Condition condition) {
    return condition.test() == Comparison.RANGE && condition.column() != null
        ? table.column(condition.column().name())
        : null;
  }

  private static List<SortColumn> ascending(List<String> columns) {
    return columns.stream()
        .distinct()
        .map(name -> new SortColumn(new ColumnName("", name), ""))
        .toList();
  }

  private Row toRow(Proposal proposal, double allCost) {
    TableFacts table = proposal.table();
    List<String> columns = proposal.keys().stream().map(key -> key.column().name()).toList();
    String keys =
        proposal.keys().stream()
            .map(key -> (database.quote(key.column().name()) + " " + key.direction()).strip())
            .collect(Collectors.joining(", "));
    return Row.builder()
        .put(
            PlansSection.CREATE_INDEX,
            database.createIndex(nameFor(table, columns), table.name(), keys))
        .put(PlansSection.TABLE, table.name().name())
        .put(PlansSection.COLUMNS, columns)
        .put(PlansSection.PURPOSE, proposal.purpose().key())
        .put(PlansSection.READ_ROWS, Math.round(proposal.readRows()))
        .put(
            PlansSection.NEEDED_ROWS,
            Double.isNaN(proposal.neededRows()) ? null : Math.round(proposal.neededRows()))
        .put(PlansSection.RETURNS_MATCHES, proposal.returnsMatches())
        .put(PlansSection.COST_PERCENT, Math.round(100 * proposal.cost() / Math.max(1, allCost)))
        .build();
  }

  /** A name that is too long or taken gets a hash, so that the statement runs as it is written. */
  private static String nameFor(TableFacts table, List<String> columns) {
    String whole = table.name().name() + "_" + String.join("_", columns);
    String name = whole.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_]", "_") + "_idx";
    if (name.length() <= LONGEST_NAME
        && table.indexes().keySet().stream().noneMatch(name::equalsIgnoreCase)) {
      return name;
    }
    String hash = "_%08x".formatted(whole.hashCode());
    return name.substring(0, Math.min(name.length(), LONGEST_NAME - hash.length())) + hash;
  }
}
