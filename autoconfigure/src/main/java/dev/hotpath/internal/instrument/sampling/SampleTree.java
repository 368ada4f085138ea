package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.record.histogram.DurationWeights;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.stack.LineShape;
import dev.hotpath.internal.report.stack.NodeKind;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Samples added up by root and path, within a limit on memory. When the tree outgrows the limit,
 * its lightest branches go, and their time stays in their callers. Its owner guards it, and
 * accounts for the names of its frames, which several trees share.
 */
final class SampleTree {
  private static final int NODE_BYTES = 64;

  /** A root also has its place in the map. */
  private static final int ROOT_BYTES = 48;

  private final long mostBytes;
  private final Map<String, Node> roots = new LinkedHashMap<>();
  private long bytes;

  /** Its samples and time include those below it. Its weights are only of its own time. */
  private static final class Node {
    final @Nullable NodeKind kind;
    String name;
    @Nullable Node firstChild;
    @Nullable Node nextSibling;
    @Nullable DurationWeights weights;
    long samples;
    long nanos;
    long selfNanos;
    long calls;

    Node(@Nullable NodeKind kind, String name) {
      this.kind = kind;
      this.name = name;
    }

    long bytes() {
      return NODE_BYTES + (weights == null ? 0 : weights.bytes());
    }

    DurationWeights weights() {
      DurationWeights known = weights == null ? new DurationWeights() : weights;
      weights = known;
      return known;
    }

    void forEach(Consumer<Node> action) {
      action.accept(this);
      for (Node child = firstChild; child != null; child = child.nextSibling) {
        child.forEach(action);
      }
    }
  }

  SampleTree(long mostBytes) {
    this.mostBytes = mostBytes;
  }

  long bytes() {
    return bytes;
  }

  boolean isEmpty() {
    return roots.isEmpty();
  }

  /** Adds a sample that was taken in a call of this duration, below the given kinds of node. */
  void add(String root, List<NodeKind> kinds, Sample sample, long callDuration) {
    Node node = count(rootOf(root), sample);
    for (NodeKind kind : kinds) {
      node = count(childOf(node, kind, ""), sample);
    }
    Sample.Callee callee = sample.callee;
    if (callee != null) {
      node = count(childOf(node, NodeKind.TIMED, callee.activity().key()), sample);
    }
    for (int i = sample.frames.length - 1; i >= 0; i--) {
      node = count(childOf(node, null, sample.frames[i]), sample);
    }
    if (callee != null) {
      node = count(childOf(node, NodeKind.CALL, callee.id()), sample);
    }
    node.selfNanos = Sums.add(node.selfNanos, sample.nanos);
    node.calls = Sums.add(node.calls, sample.calls);
    bytes -= node.bytes();
    node.weights().add(callDuration, sample.nanos);
    bytes += node.bytes();
    pruneIfFull();
  }

  /** A new tree with the samples of both. */
  SampleTree plus(SampleTree other, long limit) {
    SampleTree both = new SampleTree(limit);
    both.addAll(this);
    both.addAll(other);
    return both;
  }

  void addAll(SampleTree other) {
    other.roots.forEach((id, root) -> addTo(rootOf(id), root));
    pruneIfFull();
  }

  /** Replaces the name of each frame with an equal one. */
  void shareNames(UnaryOperator<String> shared) {
    for (Node root : roots.values()) {
      root.forEach(
          node ->
              node.name = node.kind == null && node != root ? shared.apply(node.name) : node.name);
    }
  }

  /** Gives up about a quarter of what it holds. */
  void shrink() {
    keepHeaviest(bytes * 3 / 4);
  }

  List<Row.Builder> toRows(Function<String, @Nullable LineShape> shapes) {
    return roots.values().stream().map(root -> toRow(root, shapes)).toList();
  }

  private static Node count(Node node, Sample sample) {
    node.samples += sample.count;
    node.nanos = Sums.add(node.nanos, sample.nanos);
    return node;
  }

  private void addTo(Node into, Node from) {
    into.samples += from.samples;
    into.nanos = Sums.add(into.nanos, from.nanos);
    into.selfNanos = Sums.add(into.selfNanos, from.selfNanos);
    into.calls = Sums.add(into.calls, from.calls);
    if (from.weights != null) {
      bytes -= into.bytes();
      into.weights().addAll(from.weights);
      bytes += into.bytes();
    }
    for (Node child = from.firstChild; child != null; child = child.nextSibling) {
      addTo(childOf(into, child.kind, child.name), child);
    }
  }

  private Node rootOf(String id) {
    Node root = roots.get(id);
    if (root == null) {
      root = new Node(null, id);
      roots.put(id, root);
      bytes += ROOT_BYTES + NODE_BYTES;
    }
    return root;
  }

  private Node childOf(Node parent, @Nullable NodeKind kind, String name) {
    for (Node child = parent.firstChild; child != null; child = child.nextSibling) {
      if (child.kind == kind && child.name.equals(name)) {
        return child;
      }
    }
    Node child = new Node(kind, name);
    child.nextSibling = parent.firstChild;
    parent.firstChild = child;
    bytes += NODE_BYTES;
    return child;
  }

  private void pruneIfFull() {
    while (bytes > mostBytes) {
      keepHeaviest(mostBytes * 3 / 4);
    }
  }

  private void keepHeaviest(long room) {
    List<Node> nodes = new ArrayList<>();
    roots.values().forEach(root -> root.forEach(nodes::add));
    // The sort is stable and a parent is at least as heavy as its child, so parents come first.
    nodes.sort(Comparator.comparingLong((Node node) -> node.nanos).reversed());
    // A node that is to go is marked by having no samples.
    long left = room - (long) ROOT_BYTES * roots.size();
    for (Node node : nodes) {
      left -= node.bytes();
      node.samples = left < 0 ? 0 : node.samples;
    }
    roots.values().removeIf(root -> root.samples == 0);
    roots.values().forEach(SampleTree::removeMarked);
    bytes = (long) ROOT_BYTES * roots.size();
    roots.values().forEach(root -> root.forEach(node -> bytes += node.bytes()));
  }

  private static void removeMarked(Node parent) {
    Node child = parent.firstChild;
    parent.firstChild = null;
    while (child != null) {
      Node next = child.nextSibling;
      if (child.samples > 0) {
        removeMarked(child);
        child.nextSibling = parent.firstChild;
        parent.firstChild = child;
      } else {
        child.forEach(
            gone -> {
              if (gone.weights != null) {
                parent.weights().addAll(gone.weights);
              }
            });
      }
      child = next;
    }
  }

  private static Row.Builder toRow(Node node, Function<String, @Nullable LineShape> shapes) {
    List<Row> children = new ArrayList<>();
    for (Node child = node.firstChild; child != null; child = child.nextSibling) {
      LineShape shape = child.kind == null ? shapes.apply(child.name) : null;
      children.add(
          toRow(child, shapes)
              .put(SampleNodes.LINE_SHAPE, shape == null ? null : shape.key())
              .build());
    }
    return Row.builder()
        .put(SampleNodes.NAME, node.name.isEmpty() ? null : node.name)
        .put(SampleNodes.KIND, node.kind == null ? null : node.kind.key())
        .put(SampleNodes.SAMPLES, node.samples)
        .put(Fields.TOTAL, node.nanos)
        .put(Fields.SELF, node.selfNanos == 0 ? null : node.selfNanos)
        .put(Fields.CALLS, node.calls == 0 ? null : node.calls)
        .put(SampleNodes.BY_DURATION, node.weights == null ? null : node.weights.toHistogram())
        .put(SampleNodes.CHILDREN, children.isEmpty() ? null : children);
  }
}
