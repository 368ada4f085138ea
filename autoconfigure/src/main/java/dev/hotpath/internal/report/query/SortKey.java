package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.TimingFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the reader sorts by: a column's heading or a JSON field, in any letter case. */
public final class SortKey {

  private static final Pattern PERCENTILE = Pattern.compile("p[0-9]{1,3}(\\.[0-9]{1,6})?$");
  private static final Pattern UNIT = Pattern.compile("(Ns|Bytes)$");

  /** Timed rows report these fields, although they are neither stored nor shown in a table. */
  private static final List<String> DERIVED =
      List.of("minNs", "stdDevNs", "callsPerSecond", "percentElapsed", "meanCpuNs");

  private final String name;
  private final List<Percentile> percentiles;

  SortKey(String text) {
    String plain = plain(text);
    Matcher ending = PERCENTILE.matcher(plain);
    percentiles = ending.find() ? List.of(Percentile.parse(ending.group())) : List.of();
    name = percentiles.isEmpty() ? plain : ending.replaceFirst(percentiles.get(0).key());
  }

  /** Whether any table of the section can be sorted by this text. */
  public static boolean isKnown(String text, Section section) {
    try {
      SortKey key = new SortKey(text);
      return section.tables().stream().anyMatch(table -> key.pathIn(section, table).isPresent());
    } catch (IllegalArgumentException noPercentile) {
      return false;
    }
  }

  /** The short name of each column of the section, to offer as a choice. */
  public static Stream<String> choices(Section section, List<Percentile> percentiles) {
    return section.tables().stream()
        .flatMap(table -> table.columns(percentiles).stream())
        .map(column -> shortName(column.path()));
  }

  /** The percentile that it names, or none. */
  List<Percentile> percentiles() {
    return percentiles;
  }

  /** The table's own columns come first, so that "total" is bytes in the table of allocation. */
  Optional<List<String>> pathIn(Section section, TableLayout table) {
    Stream<List<String>> headed =
        table.columns(percentiles).stream()
            .filter(column -> plain(column.heading()).equals(name))
            .map(Column::path);
    return Stream.concat(headed, paths(section).filter(this::names)).findFirst();
  }

  private boolean names(List<String> path) {
    return Stream.of(String.join(".", path), Column.nameOf(path), shortName(path))
        .anyMatch(name::equalsIgnoreCase);
  }

  private Stream<List<String>> paths(Section section) {
    List<Column> columns = new ArrayList<>();
    section.tables().forEach(table -> columns.addAll(table.columns()));
    for (Field<?> field : section.shape().fields()) {
      columns.add(Column.of("", field));
      if (field.kind() == Kind.DURATIONS || field.kind() == Kind.SIZES) {
        String unit = field.kind() == Kind.SIZES ? "Bytes" : "Ns";
        Stream.of("count", "total" + unit, "mean" + unit, "min" + unit, "max" + unit)
            .forEach(key -> columns.add(Column.of("", field.kind(), field.key(), key)));
        columns.add(Column.percentiles("", field.kind(), field.key()));
      }
      if (field.equals(TimingFields.DURATION)) {
        DERIVED.forEach(key -> columns.add(Column.of("", Kind.DECIMAL, key)));
      }
    }
    return columns.stream().flatMap(c -> c.expand(percentiles).stream()).map(Column::path);
  }

  private static String shortName(List<String> path) {
    return UNIT.matcher(Column.nameOf(path)).replaceFirst("");
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replace(" ", "");
  }
}
