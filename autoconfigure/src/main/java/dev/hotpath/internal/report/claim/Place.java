package dev.hotpath.internal.report.claim;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where a finding's costs are: its line to change, the path to it, and its other lines. */
public final class Place {
  private static final int MOST_SITES = 10;
  private static final int MOST_FRAMES = 12;

  /** Samples of running code also land on the lines around the busy ones. */
  private static final double LEAST_SITE_PERCENT = 2;

  private final List<Cost> costs;
  private final List<List<Cost>> byLine;
  private final Function<Cost, String> lineOf;

  public Place(List<Cost> costs, Function<Cost, String> lineOf) {
    this.costs = costs;
    this.lineOf = lineOf;
    this.byLine =
        Cost.group(costs.stream().filter(cost -> !lineOf.apply(cost).isEmpty()).toList(), lineOf);
  }

  /** The costliest line, or empty if there is none. */
  public String location() {
    return byLine.isEmpty() ? "" : lineOf.apply(byLine.get(0).get(0));
  }

  /** The fields {@code callPath}, {@code sites} and {@code samples}, as far as they are known. */
  public Row.Builder details() {
    List<Row> sites = new ArrayList<>();
    for (List<Cost> line : byLine) {
      double percent = 100 * Cost.ns(line) / Math.max(1, Cost.ns(costs));
      if (percent >= LEAST_SITE_PERCENT && sites.size() < MOST_SITES) {
        sites.add(site(lineOf.apply(line.get(0)), percent).build());
      }
    }
    boolean timed = costs.stream().allMatch(cost -> cost.path().isTimed());
    return Row.builder()
        .put(FindingsSection.CALL_PATH, callPath())
        .put(FindingsSection.SITES, sites.size() > 1 ? sites : null)
        .put(SampleNodes.SAMPLES, timed ? null : Cost.samples(costs));
  }

  public static Row.Builder site(String location, double percent) {
    return Row.builder()
        .put(HotspotsSection.LOCATION, location.isEmpty() ? null : location)
        .put(HotspotsSection.PERCENT, percent);
  }

  /** The costliest of the paths through the location. */
  private @Nullable List<String> callPath() {
    if (byLine.isEmpty()) {
      return null;
    }
    Cost costliest =
        Cost.group(byLine.get(0), cost -> Callers.callPath(cost.frames())).get(0).get(0);
    List<String> path = Callers.callPath(costliest.frames());
    int end = Math.min(path.size(), Math.max(MOST_FRAMES, path.indexOf(location()) + 1));
    return path.contains(location()) ? path.subList(0, end) : null;
  }
}
