package dev.hotpath.internal.instrument.inflight;

import dev.hotpath.internal.instrument.timeout.CallTimeout;
import dev.hotpath.internal.record.Checkpoint;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.ReportWarning;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Writes one warning for each name that has stuck calls. It describes the oldest call. */
final class StuckCalls {

  private static final int MAX_WARNINGS = 20;

  private StuckCalls() {}

  /** The roots must be sorted with the oldest first. */
  static List<ReportWarning> warnings(List<InflightNode> stuckRoots, long now, long stuckAfterNs) {
    Map<String, List<List<InflightNode>>> pathsById = new LinkedHashMap<>();
    for (InflightNode root : stuckRoots) {
      List<InflightNode> path = stuckPath(root, now - stuckAfterNs);
      pathsById.computeIfAbsent(path.get(path.size() - 1).id, id -> new ArrayList<>()).add(path);
    }
    return pathsById.values().stream()
        .limit(MAX_WARNINGS)
        .map(paths -> warning(paths.get(0), paths.size() - 1, now))
        .toList();
  }

  /** Returns the path down to the application's innermost call that is stuck. */
  private static List<InflightNode> stuckPath(InflightNode root, long startedBefore) {
    List<InflightNode> path = new ArrayList<>(List.of(root));
    int kept = 1;
    for (InflightNode node = root; !node.children.isEmpty(); ) {
      node = node.children.stream().min(InflightNode.OLDEST_FIRST).orElseThrow();
      if (!node.isStuck(startedBefore)) {
        break;
      }
      path.add(node);
      if (node.subject instanceof OpenCall && !node.isOutgoing()) {
        kept = path.size();
      }
    }
    return path.subList(0, kept);
  }

  private static ReportWarning warning(List<InflightNode> path, int others, long now) {
    InflightNode call = path.get(path.size() - 1);
    StringBuilder text =
        new StringBuilder(
            "'%s' has been open for %s s".formatted(call.id, seconds(now - call.start)));
    if (path.size() > 1) {
      text.append(" within '").append(path.get(0).id).append("'");
    }
    if (call.activity != null) {
      call.activity.inspect();
      ThreadActivity.Waiting waiting = call.activity.waiting();
      text.append(" on thread ").append(Threads.label(call.activity.thread()));
      text.append(waiting.on() == null ? "" : ". Waiting on: " + waiting.on());
      text.append(waiting.holder() == null ? "" : ", held by " + waiting.holder());
    }
    path.stream()
        .flatMap(node -> node.checkpoints().stream())
        .reduce((a, b) -> a.at() - b.at() > 0 ? a : b)
        .map(Checkpoint::name)
        .ifPresent(name -> text.append(". Last checkpoint: '").append(name).append("'"));
    if (others > 0) {
      text.append(". Others of this name that are stuck too: ").append(others);
    }
    text.append(". The inflight section shows more. ").append(advice(call));
    return new ReportWarning("stuck", call.id, text.toString());
  }

  /**
   * The outgoing call need not be stuck itself. It began after its caller, which is logged only
   * once.
   */
  private static String advice(InflightNode call) {
    InflightNode innermost = call;
    while (!innermost.children.isEmpty()) {
      innermost = innermost.children.stream().min(InflightNode.OLDEST_FIRST).orElseThrow();
    }
    CallTimeout timeout = innermost.timeout();
    if (timeout == null) {
      return "Give the wait a timeout, or raise profiling.stuck-after if this is expected.";
    }
    return timeout.isNone()
        ? "The client of %s has no timeout, so it can wait for ever. %s"
            .formatted(innermost.describe(), timeout.remedy())
        : "The client of %s has a timeout of %s s. Shorten it, or raise profiling.stuck-after if this is expected."
            .formatted(
                innermost.describe(),
                BigDecimal.valueOf(timeout.nanos(), 9).stripTrailingZeros().toPlainString());
  }

  private static String seconds(long nanos) {
    return BigDecimal.valueOf(TimeUnit.NANOSECONDS.toMillis(nanos) / 100, 1).toPlainString();
  }
}
