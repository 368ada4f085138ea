package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.MappedList;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.TreeSection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A document arranged by column, as a large saved page holds it. Nothing is lost. The dashboard's
 * {@code data/saved.js} turns it back into rows.
 */
public final class ColumnarDocument {

  /** Rows whose details are made on demand are arranged in parts, so that few are in memory. */
  private static final int ROWS_IN_A_PART = 50;

  private ColumnarDocument() {}

  public static Row of(Row document) {
    return byColumn(List.of(document));
  }

  /** Puts the values of one field side by side, where they compress far better than in rows. */
  private static Row byColumn(List<?> values) {
    if (!values.isEmpty() && values.stream().allMatch(Row.class::isInstance)) {
      List<Row> rows = values.stream().map(Row.class::cast).toList();
      return rows.size() > ROWS_IN_A_PART && rows.stream().anyMatch(ColumnarDocument::hasMappedList)
          ? inParts(rows)
          : rows(rows);
    }
    if (!values.isEmpty() && values.stream().allMatch(List.class::isInstance)) {
      List<Integer> lengths = new ArrayList<>();
      List<Object> items = new ArrayList<>();
      for (Object list : values) {
        lengths.add(((List<?>) list).size());
        items.addAll((List<?>) list);
      }
      return Row.builder().put("lengths", lengths).put("items", byColumn(items)).build();
    }
    return Row.builder().put("values", values).build();
  }

  private static boolean hasMappedList(Row row) {
    return row.values().values().stream().anyMatch(MappedList.class::isInstance);
  }

  private static Row inParts(List<Row> rows) {
    List<Row> parts =
        MappedList.byIndex(
            (rows.size() + ROWS_IN_A_PART - 1) / ROWS_IN_A_PART,
            part -> {
              int from = part * ROWS_IN_A_PART;
              return rows(rows.subList(from, Math.min(from + ROWS_IN_A_PART, rows.size())));
            });
    return Row.builder().put("parts", parts).build();
  }

  /**
   * Each field has a text with a 1 for each row that has it, and either its values or the name of
   * an earlier field with the same values.
   */
  private static Row rows(List<Row> trees) {
    List<Row> rows = new ArrayList<>();
    trees.forEach(tree -> flatten(tree, rows));
    Map<String, List<Object>> columns = new LinkedHashMap<>();
    for (Row row : rows) {
      row.values()
          .forEach(
              (key, value) -> columns.computeIfAbsent(key, absent -> new ArrayList<>()).add(value));
    }
    Map<List<Object>, String> written = new HashMap<>();
    Row.Builder fields = Row.builder();
    columns.forEach(
        (key, values) -> {
          StringBuilder present = new StringBuilder();
          rows.forEach(row -> present.append(row.values().containsKey(key) ? '1' : '0'));
          // Comparing lists would make all their elements once more.
          String same = values.get(0) instanceof List ? null : written.putIfAbsent(values, key);
          Row.Builder field =
              same == null ? byColumn(values).toBuilder() : Row.builder().put("sameAs", same);
          fields.put(key, field.put("present", present.toString()).build());
        });
    return Row.builder().put("count", rows.size()).put("fields", fields.build()).build();
  }

  /** Lists each node before its children, which often repeat its figures, and with their number. */
  private static void flatten(Row node, List<Row> rows) {
    List<Row> children = node.get(TreeSection.CHILDREN);
    if (children == null) {
      rows.add(node);
    } else {
      rows.add(node.toBuilder().put(TreeSection.CHILDREN.key(), children.size()).build());
      children.forEach(child -> flatten(child, rows));
    }
  }
}
