package dev.hotpath.internal.instrument.inflight;

import dev.hotpath.internal.instrument.executor.Task;
import dev.hotpath.internal.instrument.flow.PendingWork;
import dev.hotpath.internal.instrument.timeout.CallTimeout;
import dev.hotpath.internal.record.Checkpoint;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An open call, a task or a pending future in an {@link InflightTree}. */
final class InflightNode {

  static final Comparator<InflightNode> OLDEST_FIRST = (a, b) -> Long.signum(a.start - b.start);

  /** The call or work item. It is equal across trees for the same work. */
  final Object subject;

  final Section section;
  final String id;
  final long start;
  final List<InflightNode> children = new ArrayList<>(0);

  /** What its thread is doing; null if no thread runs it. */
  @Nullable ThreadActivity activity;

  /** The call that began it, if that is not its parent. */
  @Nullable Operation submitter;

  boolean hasParent;

  InflightNode(OpenCall call) {
    this.subject = call;
    this.section = Objects.requireNonNullElse(call.operation().section(), Sections.FUNCTIONS);
    this.id = call.operation().id();
    this.start = call.start();
  }

  InflightNode(PendingWork.Item item) {
    this.subject = item;
    this.section = item.section();
    this.id = item.id();
    this.start = item.start();
  }

  void addChild(InflightNode child) {
    children.add(child);
    child.hasParent = true;
  }

  /** A stream that has begun to deliver may stay open for any time. */
  boolean isStuck(long startedBefore) {
    return start - startedBefore < 0
        && !(subject instanceof OpenCall call
            && (call.isStreaming() || call.operation().isLongRunning()))
        && !(subject instanceof PendingWork.Item item && item.isStreaming());
  }

  /** This node if it is stuck, or else the outermost stuck ones below it. */
  Stream<InflightNode> stuckNodes(long startedBefore) {
    return isStuck(startedBefore)
        ? Stream.of(this)
        : children.stream().flatMap(child -> child.stuckNodes(startedBefore));
  }

  List<Checkpoint> checkpoints() {
    return subject instanceof OpenCall call ? call.checkpoints() : List.of();
  }

  /** Returns null unless it is an outgoing call whose time-out is known. */
  @Nullable CallTimeout timeout() {
    return isOutgoing() && subject instanceof OpenCall call ? CallTimeout.of(call) : null;
  }

  /** Whether it is a call to a database or another service. */
  boolean isOutgoing() {
    return section instanceof OutgoingSection;
  }

  /** Describes this node as something that another call waits for. */
  String describe() {
    if (subject instanceof Task task) {
      return "a %s task of executor '%s'".formatted(task.isQueued() ? "queued" : "running", id);
    }
    String name = section.name();
    return (isOutgoing() ? name : name.substring(0, name.length() - 1)) + " '" + id + "'";
  }
}
