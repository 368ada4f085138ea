package dev.hotpath.internal.instrument.inflight;

import dev.hotpath.internal.instrument.executor.Task;
import dev.hotpath.internal.instrument.timeout.CallTimeout;
import dev.hotpath.internal.record.Checkpoint;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Turns what is open into the rows of one reading, within limits. */
final class InflightRows {

  private static final int MAX_ROOTS = 1000;
  private static final int MAX_CHILDREN = 50;
  private static final int MAX_LEVELS = 64;
  private static final int MAX_INSPECTED = 50;
  private static final long INSPECTED_AFTER_NS = TimeUnit.SECONDS.toNanos(1);

  private final Reading reading;
  private final long stuckAfterNs;
  private int inspected;

  InflightRows(Reading reading, long stuckAfterNs) {
    this.reading = reading;
    this.stuckAfterNs = stuckAfterNs;
  }

  void add(List<InflightNode> roots) {
    roots.stream().limit(MAX_ROOTS).forEach(root -> reading.add(Sections.INFLIGHT, rowOf(root, 1)));
    if (roots.size() > MAX_ROOTS) {
      reading.warn(
          new ReportWarning(
              "too-many-open",
              Sections.INFLIGHT.name(),
              "%s calls and futures are open. The inflight section lists only the oldest %s."
                  .formatted(roots.size(), MAX_ROOTS)));
    }
  }

  private Row rowOf(InflightNode node, int level) {
    long age = Math.max(0, reading.now() - node.start);
    if (node.subject instanceof OpenCall call) {
      call.operation().addSignatureTo(reading);
    }
    if (node.submitter != null) {
      node.submitter.addSignatureTo(reading);
    }
    Row.Builder row =
        Row.builder()
            .put(InflightSection.ID, node.id)
            .put(InflightSection.SECTION, node.section.name())
            .put(InflightSection.AGE, age)
            .put(InflightSection.STUCK, node.isStuck(reading.now() - stuckAfterNs))
            .put(InflightSection.SUBMITTED_BY, node.submitter == null ? null : node.submitter.id());
    CallTimeout timeout = node.timeout();
    if (timeout != null && timeout.isNone()) {
      row.put(InflightSection.NO_TIMEOUT, true);
    } else if (timeout != null) {
      row.put(InflightSection.TIMEOUT, timeout.nanos());
    }
    ThreadActivity activity = node.activity;
    if (activity != null) {
      addActivity(node, activity, age, row);
    } else if (node.subject instanceof Task task && task.isQueued()) {
      row.put(InflightSection.WAITING_ON, "a free thread");
    }
    List<Row> children =
        node.children.stream()
            .sorted(InflightNode.OLDEST_FIRST)
            .limit(level < MAX_LEVELS ? MAX_CHILDREN : 0)
            .map(child -> rowOf(child, level + 1))
            .toList();
    long omitted = (long) node.children.size() - children.size();
    return row.put(
            InflightSection.CHECKPOINTS,
            node.checkpoints().stream().map(step -> rowOf(step, node)).toList())
        .put(InflightSection.CHILDREN, children)
        .put(InflightSection.OMITTED, omitted == 0 ? null : omitted)
        .build();
  }

  private void addActivity(InflightNode node, ThreadActivity activity, long age, Row.Builder row) {
    if (age > Math.min(INSPECTED_AFTER_NS, stuckAfterNs)
        && inspected < MAX_INSPECTED
        && activity.inspect()) {
      inspected++;
    }
    ThreadActivity.Waiting waiting = activity.waiting();
    List<String> frames = activity.innermost == node ? activity.frames() : List.of();
    row.put(Fields.THREAD, Threads.label(activity.thread()))
        .put(Fields.THREAD_ID, Threads.id(activity.thread()))
        .put(InflightSection.WAITING_ON, node.isOutgoing() ? null : waiting.on())
        .put(InflightSection.WAITING_FOR, waiting.holder())
        .put(InflightSection.FRAMES, frames.isEmpty() ? null : frames);
  }

  private static Row rowOf(Checkpoint step, InflightNode node) {
    return Row.builder()
        .put(Fields.NAME, step.name())
        .put(InflightSection.AT, Math.max(0, step.at() - node.start))
        .put(CallsSection.VALUE, step.value())
        .build();
  }
}
