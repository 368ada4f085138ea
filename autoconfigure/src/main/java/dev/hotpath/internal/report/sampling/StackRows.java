package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.TreeFilter;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.StacksSection;
import dev.hotpath.internal.report.section.TreeSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.internal.report.stack.StackClassifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of {@code stacks}: each root's paths as a tree for a flame graph. The application's
 * frames are told apart by line, and those of libraries by method.
 */
public final class StackRows {
  private static final String OTHER_THREADS = "<other threads>";

  private static final Comparator<Node> LARGEST_FIRST =
      Comparator.comparingLong((Node node) -> -node.totalNs)
          .thenComparing(node -> node.name)
          .thenComparing(node -> node.frame == null ? "" : node.frame.location());

  private static final class Node {
    final String name;

    /** Only the application's frames have one. */
    final @Nullable CodeFrame frame;

    final Map<String, Node> children = new HashMap<>(2);
    double ownSamples;
    long selfNs;
    long samples;
    long totalNs;

    Node(String name, @Nullable CodeFrame frame) {
      this.name = name;
      this.frame = frame;
    }

    Node child(String childName) {
      return children.computeIfAbsent(childName, absent -> new Node(childName, null));
    }

    Node child(CodeFrame called) {
      return called.isApplication()
          ? children.computeIfAbsent(called.location(), absent -> new Node(called.method(), called))
          : child(called.method());
    }

    void add(double moreSamples, double ns) {
      ownSamples += moreSamples;
      selfNs = Sums.add(selfNs, Math.round(ns));
    }

    void addUp() {
      samples = Math.round(ownSamples);
      totalNs = selfNs;
      for (Node child : children.values()) {
        child.addUp();
        samples = Sums.add(samples, child.samples);
        totalNs = Sums.add(totalNs, child.totalNs);
      }
    }
  }

  private StackRows() {}

  public static List<Row> of(Presentation presentation) {
    TreeFilter filter = presentation.treeFilter();
    Snapshot snapshot = presentation.snapshot();
    Map<String, RootProfile> profiles = RootProfile.allOf(presentation);
    Predicate<String> wanted =
        id ->
            filter.root() == null
                || filter.root().equals(id)
                || filter.root().equals(presentation.nameOf(id));
    Node top = new Node("", null);
    for (RootProfile root : profiles.values()) {
      if (wanted.test(root.id())) {
        Stream.concat(root.paths().stream(), root.unscaledPaths().stream())
            .filter(path -> !path.frames().isEmpty() || path.activity().equals(Activity.UNKNOWN))
            .forEach(path -> add(top.child(root.id()), path, filter.slow()));
      }
    }
    for (Row older : snapshot.rows(Sections.STACKS)) {
      String id = older.get(SampleNodes.NAME, "");
      RootProfile root = profiles.get(id);
      if (wanted.test(id)) {
        SlowTail tail = root != null ? root.tail() : tailOf(id, snapshot);
        addOlder(top.child(id), older, filter.slow() ? tail : null);
      }
    }
    top.addUp();
    return rank(top, true).stream()
        .map(
            root -> {
              String id = root.require(Fields.NAME);
              return root.toBuilder()
                  .put(Fields.ID, id)
                  .put(Fields.NAME, presentation.nameOf(id))
                  .build();
            })
        .toList();
  }

  private static void add(Node root, CallPath path, boolean slow) {
    Node node = path.isOnOtherThread() ? root.child(OTHER_THREADS) : root;
    List<CodeFrame> shown = StackClassifier.shownFrames(path.frames());
    for (int i = shown.size() - 1; i >= 0; i--) {
      node = node.child(shown.get(i));
    }
    node = path.target().isEmpty() ? node : node.child(path.target());
    node.add(slow ? path.slowSamples() : (double) path.samples(), slow ? path.slowNs() : path.ns());
  }

  /** Earlier releases stored the frames that they showed, without lines. */
  private static void addOlder(Node node, Row stored, @Nullable SlowTail tail) {
    double share = tail == null ? 1 : tail.shareOf(stored.get(SampleNodes.BY_DURATION));
    node.add(
        share * SampleNodes.own(stored, SampleNodes.SAMPLES),
        share * SampleNodes.own(stored, Fields.TOTAL));
    for (Row child : stored.get(SampleNodes.CHILDREN, List.of())) {
      addOlder(node.child(child.get(SampleNodes.NAME, "")), child, tail);
    }
  }

  private static SlowTail tailOf(String function, Snapshot snapshot) {
    return snapshot.rows(Sections.FUNCTIONS).stream()
        .filter(row -> row.require(Fields.ID).equals(function))
        .map(row -> SlowTail.of(row.get(TimingFields.DURATION)))
        .findFirst()
        .orElse(SlowTail.NONE);
  }

  /** Puts the largest first, and leaves out the nodes that have no time. */
  private static List<Row> rank(Node parent, boolean onHottestPath) {
    List<Row> rows = new ArrayList<>(parent.children.size());
    for (Node node : parent.children.values().stream().sorted(LARGEST_FIRST).toList()) {
      boolean hottest = onHottestPath && rows.isEmpty();
      Integer line = node.frame == null ? null : node.frame.line();
      if (node.totalNs > 0) {
        rows.add(
            Row.builder()
                .put(Fields.NAME, node.name)
                .put(HotspotsSection.LOCATION, node.frame == null ? null : node.frame.location())
                .put(StacksSection.LINE, line == null ? null : line.longValue())
                .put(SampleNodes.SAMPLES, node.samples)
                .put(Fields.TOTAL, node.totalNs)
                .put(Fields.SELF, node.selfNs)
                .put(TreeSection.CHILDREN, rank(node, hottest))
                .put(
                    TreeSection.PERCENT_PARENT,
                    Presentation.ratio(100.0 * node.totalNs, parent.totalNs))
                .put(TreeSection.HOTTEST, hottest ? Boolean.TRUE : null)
                .build());
      }
    }
    return rows;
  }
}
