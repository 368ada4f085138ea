package dev.hotpath.internal.present.command;

import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.sampling.RootProfiles;
import dev.hotpath.internal.report.sampling.SamplingWarnings;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Says where the time of one root goes: its activities, and its largest hotspots. */
final class RootText {

  private static final double LEAST_PERCENT = 1;

  private RootText() {}

  /** Returns printable lines. */
  static List<String> lines(RootProfile root, Presentation presentation, int mostHotspots) {
    List<String> lines = new ArrayList<>();
    lines.add("Activities: " + shares(root.activities(), root.totalNs()));
    List<RootProfile.ActivityTime> slow = root.slowActivities();
    if (slow.stream().anyMatch(part -> !part.activity().equals(Activity.UNKNOWN))) {
      lines.add("Calls above the p95: " + shares(slow, root.tail().nanos()));
    }
    root.hotspots().stream()
        .filter(hotspot -> percent(hotspot.time().ns(), root.totalNs()) >= LEAST_PERCENT)
        .limit(mostHotspots)
        .forEach(
            hotspot ->
                lines.add(
                    "%3s%% %s"
                        .formatted(
                            Math.round(percent(hotspot.time().ns(), root.totalNs())),
                            Hotspot.withActivity(hotspot.name(), hotspot.activity().key()))));
    if (RootProfiles.of(presentation).isLimitedByBudget(root)) {
      lines.add(
          "The sampling budget allowed too few samples (%s) to say more. %s"
              .formatted(root.untimedSamples(), SamplingWarnings.HOW_TO_SAMPLE_DENSELY));
    } else if (root.samples() < RootProfile.LEAST_SAMPLES
        && RootProfiles.hasSamples(presentation.snapshot())) {
      lines.add(
          "There are too few samples (" + root.samples() + ") to say more. Call it more often.");
    }
    return lines.stream().map(Printable::of).toList();
  }

  private static String shares(List<RootProfile.ActivityTime> activities, long wholeNs) {
    String shares =
        activities.stream()
            .filter(part -> percent((double) part.ns(), wholeNs) >= LEAST_PERCENT)
            .map(
                part ->
                    part.activity() + " " + Math.round(percent((double) part.ns(), wholeNs)) + "%")
            .collect(Collectors.joining(", "));
    return shares.isEmpty() ? "none" : shares;
  }

  private static double percent(double nanos, long wholeNs) {
    return Math.min(100, 100 * nanos / Math.max(1, wholeNs));
  }
}
