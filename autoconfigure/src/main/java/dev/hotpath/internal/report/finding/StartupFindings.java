package dev.hotpath.internal.report.finding;

import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Finding;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.RootLosses;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.Comparator;
import java.util.List;

/**
 * Gives the rows of {@code startupFindings}: the application's methods that hold up its start. The
 * rules for traffic do not fit here. A start has no warm-up to leave out, and the remedy for work
 * that is needed is to do it later.
 */
public final class StartupFindings {

  private static final double LEAST_SHARE = 0.1;
  private static final long LEAST_NS = 300 * Evidence.MILLISECOND;
  private static final int LEAST_REPEATS = 10;

  private static final String LATER =
      "If the first requests do not need this work, do it on another thread after the"
          + " ApplicationReadyEvent, or on first use. A failure then no longer stops the start, and"
          + " a request can arrive before the work is done.";

  private static final String BATCH =
      "Send these statements as a batch in one transaction, or read all the rows with one query. A"
          + " failure then undoes all of them. ";

  private StartupFindings() {}

  /** The most costly first. Times are those of an average start. */
  public static List<Row> of(Presentation presentation) {
    RootProfile root = RootProfile.allOf(presentation).get(RoutesSection.START_UP);
    if (root == null) {
      return List.of();
    }
    List<Cost> costs =
        root.paths().stream()
            .map(path -> new Cost(root, path))
            .filter(cost -> !lineOf(cost).isEmpty())
            .toList();
    return Cost.group(costs, cost -> List.of(isRepeatedSql(cost), Callers.methodOf(lineOf(cost))))
        .stream()
        .filter(cause -> standsOut(root, cause))
        .map(cause -> describe(root, cause))
        .sorted(Comparator.comparingLong(finding -> -finding.lostNs()))
        .map(finding -> Findings.toRow(finding, root.totalNs() / root.calls()))
        .toList();
  }

  /** Samples are spread evenly over a start, so a few in one stretch already measure it well. */
  private static boolean standsOut(RootProfile root, List<Cost> cause) {
    double ns = Cost.ns(cause);
    return ns >= LEAST_SHARE * root.totalNs()
        && ns >= (double) LEAST_NS * root.calls()
        && (cause.stream().allMatch(cost -> cost.path().isTimed())
            || Cost.samples(cause) >= RootProfile.LEAST_SAMPLES);
  }

  private static Finding describe(RootProfile root, List<Cost> cause) {
    Place place = new Place(cause, StartupFindings::lineOf);
    String method = Callers.methodOf(place.location());
    long ns = Math.round(Cost.ns(cause) / root.calls());
    // Waits for a connection share the row of the statements, so this is too rough to be shown.
    double statements =
        cause.stream().mapToDouble(cost -> cost.path().calls()).sum() / root.calls();
    boolean repeats = isRepeatedSql(cause.get(0)) && statements >= LEAST_REPEATS;
    String message =
        "The start-up spends %s in %s%s."
            .formatted(
                Phrases.time((double) ns),
                Hotspot.withoutPackage(method),
                repeats ? ", on statements in a loop" : mainWorkOf(cause));
    return new Finding(
        repeats ? FindingKind.N_PLUS_ONE : FindingKind.HOTSPOT,
        root.name(),
        place.location(),
        ns,
        message,
        repeats ? BATCH + LATER : LATER,
        RootLosses.of(List.of(ns), part -> root.name(), part -> part),
        method + (isRepeatedSql(cause.get(0)) ? " sql" : ""),
        place.details().build());
  }

  private static String mainWorkOf(List<Cost> cause) {
    List<Cost> largest = Cost.group(cause, StartupFindings::workOf).get(0);
    String work = workOf(largest.get(0));
    return work.isEmpty() || Cost.ns(largest) < Cost.ns(cause) / 2 ? "" : ", mostly " + work;
  }

  private static String workOf(Cost cost) {
    if (cost.path().isTimed()) {
      return "waiting for " + cost.activity() + " calls";
    }
    String call = cost.path().summary().call();
    return call.isEmpty() ? "" : "in " + Hotspot.withoutPackage(call);
  }

  private static boolean isRepeatedSql(Cost cost) {
    return cost.activity().isDatabase() && Callers.loop(framesOf(cost), 0) < framesOf(cost).size();
  }

  /** Loading classes is left out, because whoever first needs a class pays for it. */
  private static String lineOf(Cost cost) {
    List<CodeFrame> frames = framesOf(cost);
    int index =
        isRepeatedSql(cost)
            ? Callers.loop(frames, 0)
            : Callers.aboveDelegates(frames, Callers.from(frames, 0));
    return index == frames.size() || cost.activity().equals(Activity.CLASS_LOADING)
        ? ""
        : frames.get(index).location();
  }

  /**
   * The frames within the creation of the innermost bean. Whoever asked for that bean, such as the
   * main method, is not to blame for it.
   */
  private static List<CodeFrame> framesOf(Cost cost) {
    List<CodeFrame> frames = cost.frames();
    for (int i = 0; i < frames.size(); i++) {
      String method = frames.get(i).method();
      if (method.startsWith("org.springframework.beans.factory.")
          || method.startsWith("org.springframework.context.support.")
          || method.startsWith("org.springframework.boot.SpringApplication")) {
        return frames.subList(0, i);
      }
    }
    return frames;
  }
}
