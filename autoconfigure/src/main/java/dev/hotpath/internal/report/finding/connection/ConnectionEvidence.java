package dev.hotpath.internal.report.finding.connection;

import static dev.hotpath.internal.report.database.ConnectionsSection.LOCATION;
import static dev.hotpath.internal.report.database.ConnectionsSection.ROOT;
import static dev.hotpath.internal.report.database.ConnectionsSection.TRANSACTION;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the nested rows of the {@code connections} section, for the rules that rest on them. */
public final class ConnectionEvidence {

  private ConnectionEvidence() {}

  /** The rows of one data source, without those of start-up and those that passed the limit. */
  public static List<Row> rows(Row source, Field<List<Row>> field) {
    return source.get(field, List.of()).stream()
        .filter(row -> !List.of(RoutesSection.START_UP, Fields.OTHER).contains(row.get(ROOT, "")))
        .toList();
  }

  /** The rows of all data sources. */
  public static List<Row> rows(Evidence evidence, Field<List<Row>> field) {
    return evidence.rows(Sections.CONNECTIONS).stream()
        .flatMap(source -> rows(source, field).stream())
        .toList();
  }

  /**
   * Groups rows that have one cause. In each group, the row with the largest figure comes first.
   */
  public static Collection<List<Row>> group(
      List<Row> rows, Field<Long> figure, Function<Row, String> cause) {
    return rows.stream()
        .sorted(Comparator.comparing((Row row) -> row.get(figure, 0L)).reversed())
        .collect(Collectors.groupingBy(cause, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  /** Whether the time of a row is noticeable each time, or a large share of its root's. */
  public static boolean standsOut(Evidence evidence, Row row) {
    RootProfile root = evidence.root(row.get(ROOT, ""));
    long ns = row.get(Fields.TOTAL, 0L);
    if (ns / Math.max(1, row.get(Fields.CALLS, 0L)) >= Prominence.NOTICEABLE_NS) {
      return true;
    }
    return root != null && ns >= Prominence.LEAST_SHARE * root.totalNs();
  }

  public static long sum(List<Row> rows, Field<Long> field) {
    return rows.stream().mapToLong(row -> row.get(field, 0L)).reduce(0, Sums::add);
  }

  public static List<String> roots(List<Row> rows) {
    return rows.stream().flatMap(row -> Stream.ofNullable(row.get(ROOT))).distinct().toList();
  }

  public static RootLosses losses(List<Row> rows, Field<Long> lost) {
    return RootLosses.of(rows, row -> row.get(ROOT), row -> row.get(lost, 0L));
  }

  /** The first location that the rows have, or an empty string. */
  public static String location(List<Row> rows) {
    return rows.stream()
        .flatMap(row -> Stream.ofNullable(row.get(LOCATION)))
        .findFirst()
        .orElse("");
  }

  /** The transactional method, or else the root. */
  static String holderOf(Row row) {
    String transaction = row.get(TRANSACTION);
    return ConnectionsSection.describe(transaction == null ? row.get(ROOT) : null, transaction);
  }

  /** The holder of these rows with its roots, such as {@code Orders.place in POST /orders}. */
  static String describe(List<Row> rows) {
    List<String> roots = roots(rows);
    return ConnectionsSection.describe(
        roots.isEmpty() ? null : Phrases.list(roots), rows.get(0).get(TRANSACTION));
  }

  static String from(String location) {
    return location.isEmpty() ? "" : ", from " + location;
  }
}
