package dev.hotpath.test;

import dev.hotpath.CheckpointRow;
import dev.hotpath.InflightRow;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.query.TypedReport;
import dev.hotpath.internal.report.section.DeadlocksSection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Describes the open calls and what they are waiting for. */
final class Diagnosis {

  private static final int MOST_ROOTS = 30;

  private final List<String> lines = new ArrayList<>();

  private Diagnosis() {}

  static String of(Snapshot snapshot, List<Row> deadlocks) {
    Diagnosis diagnosis = new Diagnosis();
    for (Row deadlock : deadlocks) {
      diagnosis.lines.add(
          "Deadlock: " + DeadlocksSection.describe(deadlock.require(DeadlocksSection.CYCLE)));
    }
    ReportData data = ReportData.of(snapshot, Query.everything(Percentile.DEFAULTS));
    diagnosis.addOpenCalls(TypedReport.of(data).inflight());
    return diagnosis.lines.stream().map(Printable::of).collect(Collectors.joining("\n"));
  }

  private void addOpenCalls(List<InflightRow> roots) {
    lines.add(roots.isEmpty() ? "No measured call is open." : "Open calls:");
    roots.stream().limit(MOST_ROOTS).forEach(root -> add(root, "  "));
    if (roots.size() > MOST_ROOTS) {
      lines.add("  and " + (roots.size() - MOST_ROOTS) + " more, which are in the trace file");
    }
  }

  private void add(InflightRow call, String indent) {
    StringBuilder line =
        new StringBuilder(indent + call.name() + ", " + HumanFormat.time(call.ageNs()));
    if (call.thread() != null) {
      line.append(" on ").append(call.thread());
    }
    List<CheckpointRow> steps = call.checkpoints();
    if (!steps.isEmpty()) {
      line.append(", past '").append(steps.get(steps.size() - 1).name()).append('\'');
    }
    if (call.waitingOn() != null) {
      line.append(", waiting on: ").append(call.waitingOn());
    }
    if (call.waitingFor() != null) {
      line.append(" (held by ").append(call.waitingFor()).append(')');
    }
    Long timeoutNs = call.timeoutNs();
    if (timeoutNs != null || call.noTimeout()) {
      line.append(
          timeoutNs == null
              ? ", with no timeout"
              : ", with a timeout of " + HumanFormat.time(timeoutNs));
    }
    lines.add(line.toString());
    // From the reflective call on, the frames are those of the proxy.
    call.frames().stream()
        .takeWhile(frame -> !frame.startsWith("jdk.internal.reflect."))
        .forEach(frame -> lines.add(indent + "    at " + frame));
    call.children().forEach(child -> add(child, indent + "  "));
  }
}
