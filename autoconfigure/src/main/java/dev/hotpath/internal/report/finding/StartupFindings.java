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
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.sampling.CallPath;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives the rows of {@code startupFindings}: the application's methods that hold up its start. The
 * rules for traffic do not fit here. A start has no warm-up to leave out, and the remedy for work
 * that is needed is to do it later.
 */
public final class StartupFindings {

  private static final double LEAST_SHARE = 0.1;
  private static final long LEAST_NS = 300 * Evidence.MILLISECOND;

  private static final String LATER =
      "If the first requests do not need this work, do it on another thread after the"
          + " ApplicationReadyEvent, or on first use. A failure then no longer stops the start, and"
          + " a request can arrive before the work is done.";

  private static final String BATCH =
      "Send these statements as a batch in one transaction, or read all the rows with one query. A"
          + " failure then undoes all of them. ";

  /** The line of the application's that a cost is charged to. */
  private record Origin(String line, boolean sqlInLoop) {

    String subject() {
      return Callers.methodOf(line) + (sqlInLoop ? " sql" : "");
    }
  }

  private StartupFindings() {}

  /** The most costly first. Times are those of an average start. */
  public static List<Row> of(Presentation presentation) {
    RootProfile root = RootProfile.allOf(presentation).get(RoutesSection.START_UP);
    if (root == null) {
      return List.of();
    }
    Map<Cost, Origin> origins = new LinkedHashMap<>();
    for (CallPath path : root.paths()) {
      Cost cost = new Cost(root, path);
      Origin origin = originOf(cost);
      if (origin != null) {
        origins.put(cost, origin);
      }
    }
    Function<Cost, Origin> originOf = cost -> Objects.requireNonNull(origins.get(cost));
    return Cost.group(origins.keySet(), originOf.andThen(Origin::subject)).stream()
        .filter(cause -> standsOut(root, cause))
        .map(cause -> describe(root, cause, originOf))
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

  private static Finding describe(
      RootProfile root, List<Cost> cause, Function<Cost, Origin> originOf) {
    Origin origin = originOf.apply(cause.get(0));
    Place place = new Place(cause, originOf.andThen(Origin::line));
    String method = Callers.methodOf(place.location());
    long ns = Math.round(Cost.ns(cause) / root.calls());
    // Waits for a connection share the row of the statements, so this is too rough to be shown.
    double statements =
        cause.stream().mapToDouble(cost -> cost.path().calls()).sum() / root.calls();
    boolean repeats = origin.sqlInLoop() && statements >= RepeatFields.DEFAULT_THRESHOLD;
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
        origin.subject(),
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

  /** Loading classes has none, because whoever first needs a class pays for it. */
  private static @Nullable Origin originOf(Cost cost) {
    List<CodeFrame> frames = framesOf(cost);
    int loop = cost.activity().isDatabase() ? Callers.loop(frames, 0) : frames.size();
    boolean sqlInLoop = loop < frames.size();
    int index = sqlInLoop ? loop : Callers.aboveDelegates(frames, Callers.from(frames, 0));
    return index == frames.size() || cost.activity().equals(Activity.CLASS_LOADING)
        ? null
        : new Origin(frames.get(index).location(), sqlInLoop);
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
