package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Joins the samples of one root into hotspots that do not overlap. */
final class HotspotGroups {
  private static final int LEAST_SAMPLES = 3;

  /** A call within a library is a hotspot of its own from this share of the library's time. */
  private static final double OWN_SHARE = 0.1;

  private HotspotGroups() {}

  /**
   * The largest first. Those with too few samples to name are left out.
   *
   * @param timedBySamples whether even the row of a timed call is known only from samples
   */
  static List<Hotspot> of(List<CallPath> paths, boolean timedBySamples) {
    Map<List<Object>, List<Hotspot>> groups = new LinkedHashMap<>();
    for (CallPath path : paths) {
      Hotspot part = Hotspot.of(path);
      groups.computeIfAbsent(groupOf(part), key -> new ArrayList<>()).add(part);
    }
    List<Hotspot> hotspots = new ArrayList<>();
    groups.values().forEach(group -> split(group, hotspots));
    // A timed activity's time is exact even where the samples are too few to say where it was
    // spent.
    Predicate<Hotspot> tooFew =
        hotspot ->
            hotspot.time().samples() < LEAST_SAMPLES
                && (timedBySamples || hotspot.target().isEmpty());
    Map<Activity, Hotspot.Time> unplaced = new LinkedHashMap<>();
    for (Hotspot hotspot : hotspots) {
      if (hotspot.timed() && tooFew.test(hotspot)) {
        unplaced.merge(hotspot.activity(), hotspot.time(), Hotspot.Time::plus);
      }
    }
    hotspots.removeIf(tooFew);
    unplaced.forEach(
        (activity, time) -> hotspots.add(new Hotspot(activity, true, "", "", "", "", time)));
    hotspots.sort(Comparator.comparingDouble((Hotspot hotspot) -> hotspot.time().ns()).reversed());
    return hotspots;
  }

  /**
   * Running code is joined by method, since a sample lands only near the line that was running. So
   * are waits for a monitor, which the JVM puts on the line of the block or on the first one in it.
   */
  private static List<Object> groupOf(Hotspot part) {
    if (part.isByMethod()) {
      return List.of(part.activity(), methodOf(part.location()));
    }
    return List.of(part.activity(), part.timed(), part.location(), entryOf(part), part.target());
  }

  private static void split(List<Hotspot> group, List<Hotspot> hotspots) {
    Hotspot.Time whole = sum(group);
    boolean ownCode = group.get(0).isByMethod();
    List<Hotspot> rest = new ArrayList<>();
    Map<List<String>, List<Hotspot>> byCall = new LinkedHashMap<>();
    for (Hotspot part : group) {
      boolean particular = ownCode ? !part.call().isEmpty() : !part.under().isEmpty();
      List<String> key = List.of(part.location(), part.call());
      (particular ? byCall.computeIfAbsent(key, k -> new ArrayList<>()) : rest).add(part);
    }
    for (List<Hotspot> same : byCall.values()) {
      Hotspot.Time time = sum(same);
      double least = (ownCode ? 0.5 : OWN_SHARE) * whole.ns();
      if (time.ns() >= least && time.samples() >= LEAST_SAMPLES) {
        Hotspot first = same.get(0);
        hotspots.add(copy(first, first.location(), first.call(), first.under(), time));
      } else {
        rest.addAll(same);
      }
    }
    if (!rest.isEmpty()) {
      Hotspot first = rest.get(0);
      hotspots.add(copy(first, busiestLine(rest), ownCode ? "" : entryOf(first), "", sum(rest)));
    }
  }

  private static String busiestLine(List<Hotspot> parts) {
    Map<String, Double> lines = new TreeMap<>();
    parts.forEach(part -> lines.merge(part.location(), part.time().ns(), Double::sum));
    return Collections.max(lines.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  private static Hotspot copy(
      Hotspot like, String location, String call, String under, Hotspot.Time time) {
    return new Hotspot(like.activity(), like.timed(), location, call, under, like.target(), time);
  }

  private static Hotspot.Time sum(List<Hotspot> parts) {
    return parts.stream().map(Hotspot::time).reduce(Hotspot.Time.NONE, Hotspot.Time::plus);
  }

  private static String entryOf(Hotspot part) {
    return part.under().isEmpty() ? part.call() : part.under();
  }

  private static String methodOf(String location) {
    int open = location.indexOf('(');
    return open < 0 ? location : location.substring(0, open);
  }
}
