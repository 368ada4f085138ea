package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The profiles of a snapshot's roots, and what holds for its samples as a whole.
 *
 * @param nsPerSample the mean time that a sample of a thread stands for, or 0 if that is not known
 * @param intervalNs what it would stand for if the budget set no limit
 */
public record RootProfiles(Map<String, RootProfile> byId, double nsPerSample, long intervalNs) {

  /** They are worked out once for each report. */
  public static RootProfiles of(Presentation presentation) {
    return presentation.derived(RootProfiles.class, () -> read(presentation));
  }

  /** Whether the snapshot has any sample, in the form of this release or of an earlier one. */
  public static boolean hasSamples(Snapshot snapshot) {
    return !snapshot.rows(Sections.SAMPLES).isEmpty()
        || !snapshot.rows(Sections.HOTSPOTS).isEmpty();
  }

  /**
   * Whether the root has too few samples, although it ran long enough to have them at the full
   * rate, and too briefly to expect them at the rate that the budget allowed.
   */
  public boolean isLimitedByBudget(RootProfile root) {
    return root.untimedSamples() < RootProfile.LEAST_SAMPLES
        && nsPerSample > 2.0 * intervalNs
        && root.untimedNs() >= 2.0 * RootProfile.LEAST_SAMPLES * intervalNs
        && root.untimedNs() < 4.0 * RootProfile.LEAST_SAMPLES * nsPerSample;
  }

  private static RootProfiles read(Presentation presentation) {
    Snapshot snapshot = presentation.snapshot();
    Map<String, Row> trees = byName(snapshot.rows(Sections.SAMPLES));
    Map<String, Row> olderTrees = byName(snapshot.rows(Sections.HOTSPOTS));
    Map<String, List<TimedShares.Callee>> callees = TimedShares.calleesOf(snapshot);
    StoredPaths stored = new StoredPaths();
    Map<String, RootProfile> profiles = new LinkedHashMap<>();
    double sampledNs = 0;
    long samples = 0;
    long intervalNs = 0;
    for (Section section : List.of(Sections.ROUTES, Sections.FUNCTIONS)) {
      for (Row row : snapshot.rows(section)) {
        String id = row.require(Fields.ID);
        Row route = section == Sections.ROUTES ? row : null;
        Row tree = trees.remove(id);
        Row olderTree = olderTrees.remove(id);
        Histogram durations = row.get(TimingFields.DURATION);
        if (durations == null || (route == null && tree == null && olderTree == null)) {
          continue;
        }
        SlowTail tail = SlowTail.of(durations);
        List<CallPath> paths = new ArrayList<>();
        if (tree != null) {
          paths.addAll(stored.of(tree, tail));
          intervalNs = Math.max(intervalNs, tree.get(SampleNodes.INTERVAL, 0L));
        }
        for (CallPath path : paths) {
          sampledNs += path.isTimed() ? 0 : path.ns();
          samples += path.isTimed() ? 0 : path.samples();
        }
        if (olderTree != null) {
          paths.addAll(StoredPaths.ofHotspots(olderTree, tail));
        }
        RootProfile.Sampled sampled =
            new RootProfile.Sampled(paths, olderTree != null, callees.getOrDefault(id, List.of()));
        profiles.put(
            id,
            new RootProfile(id, presentation.nameOf(id), route, durations.count(), tail, sampled));
      }
    }
    return new RootProfiles(profiles, sampledNs / Math.max(1, samples), intervalNs);
  }

  private static Map<String, Row> byName(List<Row> trees) {
    Map<String, Row> byName = new HashMap<>();
    trees.forEach(tree -> byName.put(tree.get(SampleNodes.NAME, ""), tree));
    return byName;
  }
}
