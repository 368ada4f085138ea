package dev.hotpath.internal.report.cause;

import dev.hotpath.internal.report.sampling.CallPath;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * One call path's part of one root's time. It is the unit that findings claim, and no two overlap.
 */
public final class Cost {
  private final RootProfile root;
  private final CallPath path;

  public Cost(RootProfile root, CallPath path) {
    this.root = root;
    this.path = path;
  }

  public static double ns(Collection<Cost> costs) {
    return costs.stream().mapToDouble(Cost::ns).sum();
  }

  public static long samples(Collection<Cost> costs) {
    return costs.stream().mapToLong(cost -> cost.path.samples()).sum();
  }

  /** How many samples of equal weight would be as certain. A few heavy ones count as few. */
  public static double effectiveSamples(Collection<Cost> costs) {
    double squares =
        costs.stream()
            .mapToDouble(cost -> cost.ns() * cost.ns() / Math.max(1, cost.path.samples()))
            .sum();
    return squares == 0 ? 0 : Math.pow(ns(costs), 2) / squares;
  }

  /** Groups costs by a key. The costliest group comes first. */
  public static <K> List<List<Cost>> group(Collection<Cost> costs, Function<Cost, K> key) {
    return costs.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(group -> Map.entry(ns(group), group))
        .sorted(Comparator.comparingDouble(group -> -group.getKey()))
        .map(Map.Entry::getValue)
        .toList();
  }

  public RootProfile root() {
    return root;
  }

  public CallPath path() {
    return path;
  }

  public double ns() {
    return path.ns();
  }

  public Activity activity() {
    return path.activity();
  }

  /** The innermost first. */
  public List<CodeFrame> frames() {
    return path.frames();
  }

  /** The application's innermost line, or empty if there is none. */
  public String line() {
    return path.summary().location();
  }

  public boolean passesThrough(Predicate<CodeFrame> frame) {
    return frames().stream().anyMatch(frame);
  }
}
