package dev.hotpath.internal.report;

import java.util.List;
import java.util.stream.Stream;

/**
 * One column of a table.
 *
 * @param path the keys that lead from a reported row to the value
 */
public record Column(String heading, Kind kind, List<String> path) {

  private static final String PERCENTILES = "percentiles";

  public static Column of(String heading, Kind kind, String... path) {
    return new Column(heading, kind, List.of(path));
  }

  public static Column of(String heading, Field<?> field) {
    return of(heading, field.kind(), field.key());
  }

  /** Stands for one column per percentile of the summary at this path. */
  public static Column percentiles(String prefix, Kind kind, String... summary) {
    return new Column(prefix, kind, append(List.of(summary), PERCENTILES));
  }

  /** This column, or the percentile columns that it stands for. */
  public List<Column> expand(List<Percentile> percentiles) {
    if (!path.get(path.size() - 1).equals(PERCENTILES)) {
      return List.of(this);
    }
    return percentiles.stream()
        .map(p -> new Column((heading + " " + p.key()).strip(), kind, append(path, p.key())))
        .toList();
  }

  /** A path as one word, such as {@code totalNs} or {@code wait.p99}. */
  public static String nameOf(List<String> path) {
    return String.join(".", path).replace(PERCENTILES + ".", "");
  }

  private static List<String> append(List<String> path, String key) {
    return Stream.concat(path.stream(), Stream.of(key)).toList();
  }
}
