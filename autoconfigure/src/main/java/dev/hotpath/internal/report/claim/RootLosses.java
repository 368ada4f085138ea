package dev.hotpath.internal.report.claim;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The time that each root lost to one cause, the most affected root first. */
public final class RootLosses {
  public static final RootLosses NONE = new RootLosses(List.of());

  private final List<Map.Entry<String, Long>> losses;

  private RootLosses(List<Map.Entry<String, Long>> losses) {
    this.losses = losses;
  }

  /** Adds up the parts of each root, and leaves out those that have no root. */
  public static <T> RootLosses of(
      List<T> parts, Function<T, @Nullable String> root, ToLongFunction<T> lostNs) {
    Map<String, Long> sums = new LinkedHashMap<>();
    for (T part : parts) {
      String name = root.apply(part);
      if (name != null) {
        sums.merge(name, lostNs.applyAsLong(part), Sums::add);
      }
    }
    return new RootLosses(
        sums.entrySet().stream()
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .toList());
  }

  public List<String> names() {
    return losses.stream().map(Map.Entry::getKey).toList();
  }

  public long totalNs() {
    return losses.stream().mapToLong(Map.Entry::getValue).reduce(0, Sums::add);
  }

  /** A risk has its roots in the order of their parts, although none of them loses time. */
  public List<Row> toRows(boolean risk) {
    return losses.stream()
        .map(
            loss ->
                Row.builder()
                    .put(FindingsSection.ROOT, loss.getKey())
                    .put(FindingsSection.LOST, risk ? 0 : loss.getValue())
                    .build())
        .toList();
  }
}
