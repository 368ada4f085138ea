package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.remedy.KnownCauses;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.LineShape;
import dev.hotpath.internal.report.stack.NodeKind;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.internal.report.stack.StackClassifier;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the paths of the stored trees of one snapshot, and works out what each means. */
final class StoredPaths {
  private final Map<List<String>, Map<String, CodeFrame>> framesByPackages = new HashMap<>();
  private final Map<String, Boolean> knownCauses = new HashMap<>();

  /** The paths of a root's row in {@code samples}. */
  List<CallPath> of(Row root, SlowTail tail) {
    List<String> packages = root.get(SampleNodes.PACKAGES, List.of());
    Map<String, CodeFrame> known = framesByPackages.computeIfAbsent(packages, p -> new HashMap<>());
    ApplicationCode code = new ApplicationCode(packages);
    Walk walk =
        new Walk(
            node ->
                known.computeIfAbsent(
                    node.get(SampleNodes.NAME, ""),
                    name ->
                        code.frameOf(name).with(LineShape.of(node.get(SampleNodes.LINE_SHAPE)))),
            tail);
    walk.visit(root, Set.of(), null, "");
    return walk.paths;
  }

  /**
   * The same for a row in {@code hotspots}, where earlier releases stored what they had made of
   * each stack. Its levels are the activity with its flags, the line, the call, and a detail.
   */
  static List<CallPath> ofHotspots(Row root, SlowTail tail) {
    List<CallPath> paths = new ArrayList<>();
    addHotspots(root, new ArrayList<>(), tail, paths);
    return paths;
  }

  private static void addHotspots(Row node, List<String> levels, SlowTail tail, List<CallPath> to) {
    long ns = SampleNodes.own(node, Fields.TOTAL);
    if (ns > 0) {
      List<String> names = new ArrayList<>(levels.isEmpty() ? List.of("unknown") : levels);
      names.addAll(List.of("", "", ""));
      List<String> flags = List.of(names.get(0).split(",", -1));
      Set<NodeKind> kinds =
          flags.stream()
              .skip(1)
              .flatMap(flag -> Stream.ofNullable(NodeKind.of(flag)))
              .collect(Collectors.toSet());
      boolean timed = kinds.contains(NodeKind.TIMED);
      StackSummary summary =
          new StackSummary(
              new Activity(flags.get(0)), names.get(1), names.get(2), timed ? "" : names.get(3));
      long samples = SampleNodes.own(node, SampleNodes.SAMPLES);
      double slow = tail.shareOf(node.get(SampleNodes.BY_DURATION));
      String target = timed ? names.get(3) : "";
      to.add(
          new CallPath(
              List.of(),
              summary,
              kinds,
              target,
              samples,
              samples * slow,
              0,
              (double) ns,
              ns * slow));
    }
    for (Row child : node.get(SampleNodes.CHILDREN, List.of())) {
      levels.add(child.get(SampleNodes.NAME, ""));
      addHotspots(child, levels, tail, to);
      levels.remove(levels.size() - 1);
    }
  }

  private boolean isKnownCause(CodeFrame frame) {
    return knownCauses.computeIfAbsent(frame.method(), name -> KnownCauses.find(name) != null);
  }

  private final class Walk {
    final List<CallPath> paths = new ArrayList<>();
    final Deque<CodeFrame> frames = new ArrayDeque<>();
    final Function<Row, CodeFrame> frameOf;
    final SlowTail tail;

    Walk(Function<Row, CodeFrame> frameOf, SlowTail tail) {
      this.frameOf = frameOf;
      this.tail = tail;
    }

    void visit(Row node, Set<NodeKind> kinds, @Nullable Activity timed, String target) {
      long ownNs = SampleNodes.own(node, Fields.TOTAL);
      if (ownNs > 0) {
        addOwnTime(node, ownNs, kinds, timed, target);
      }
      for (Row child : node.get(SampleNodes.CHILDREN, List.of())) {
        String name = child.get(SampleNodes.NAME, "");
        String key = child.get(SampleNodes.KIND);
        NodeKind kind = key == null ? null : NodeKind.of(key);
        if (key == null) {
          frames.push(frameOf.apply(child));
          visit(child, kinds, timed, target);
          frames.pop();
        } else if (kind == null || kind == NodeKind.CALL) {
          visit(child, kinds, timed, kind == null ? target : name);
        } else {
          Set<NodeKind> more = EnumSet.of(kind);
          more.addAll(kinds);
          visit(child, more, kind == NodeKind.TIMED ? new Activity(name) : timed, target);
        }
      }
    }

    /** Stacks that end in the node say what ran. Those that were pruned say only what called it. */
    private void addOwnTime(
        Row node, long ownNs, Set<NodeKind> kinds, @Nullable Activity timed, String target) {
      List<CodeFrame> stack = List.copyOf(frames);
      long samples = SampleNodes.own(node, SampleNodes.SAMPLES);
      double slow = tail.shareOf(node.get(SampleNodes.BY_DURATION));
      boolean blocked = kinds.contains(NodeKind.BLOCKED);
      long selfNs = timed != null || blocked ? ownNs : Math.min(ownNs, node.get(Fields.SELF, 0L));
      long selfSamples = Math.round((double) samples * selfNs / ownNs);
      if (selfNs > 0) {
        StackSummary summary =
            StackClassifier.classify(stack, blocked, frame -> isKnownCause(frame));
        if (timed != null) {
          summary = new StackSummary(timed, summary.location(), summary.call(), "");
        } else if (kinds.contains(NodeKind.WARM_UP)
            && summary.activity().equals(Activity.CLASS_LOADING)) {
          // A class is loaded once, by whichever line happens to need it first.
          summary = new StackSummary(Activity.CLASS_LOADING, "", "", "");
        }
        add(stack, summary, kinds, target, selfSamples, node.get(Fields.CALLS, 0L), selfNs, slow);
      }
      if (selfNs < ownNs) {
        StackSummary callers = StackClassifier.classifyCallers(stack);
        add(stack, callers, kinds, target, samples - selfSamples, 0, ownNs - selfNs, slow);
      }
    }

    private void add(
        List<CodeFrame> stack,
        StackSummary summary,
        Set<NodeKind> kinds,
        String target,
        long samples,
        long calls,
        long ns,
        double slow) {
      paths.add(
          new CallPath(
              stack,
              summary,
              kinds,
              target,
              samples,
              samples * slow,
              (double) calls,
              (double) ns,
              ns * slow));
    }
  }
}
