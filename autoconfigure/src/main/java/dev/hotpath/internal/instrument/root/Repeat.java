package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.instrument.repeat.CallDetails;
import dev.hotpath.internal.instrument.repeat.LoadOrigin;
import dev.hotpath.internal.instrument.repeat.ValueHash;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.database.WriteObstacle;
import dev.hotpath.internal.report.finding.repeat.RepeatTexts;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls that one root has made to one callee. The root's lock guards the figures. */
@SuppressWarnings("EnumOrdinal") // It only indexes counts in memory.
final class Repeat {

  private static final int MOST_TARGETS = 1024;

  final OutgoingKind kind;

  /** Calls count from their start, and those that fail are taken off again. */
  long count;

  /** The rows of the latest call, if that was a page. */
  long latestRows;

  /** Whether the driver batched some of them, so that they are no N+1. */
  boolean excused;

  volatile @Nullable String line;

  /** The application's lines around that one, if an accepted finding could name one of them. */
  volatile List<String> callPath = List.of();

  private CallDetails latest = CallDetails.UNKNOWN;
  private long ended;
  private long nanos;
  private long duplicates;
  private boolean reached;

  /** The calls that only asked for the next batch or page. */
  private long furtherPortions;

  /** It is absent while all calls have had one target. */
  private @Nullable Map<Long, Long> byTarget;

  private long mostOnOneTarget;
  private @Nullable Map<LoadOrigin, long[]> byOrigin;
  private long @Nullable [] byObstacle;
  private int commitsAtLatest;
  private int flushesAtLatest;

  Repeat(OutgoingKind kind) {
    this.kind = kind;
  }

  /** Counts a call as it starts. Returns true once, when the calls first reach the threshold. */
  boolean startReaches(int threshold) {
    count++;
    boolean first = !reached && reaches(threshold);
    reached |= first;
    return first;
  }

  boolean hasOpenCall() {
    return ended < count;
  }

  void add(CallDetails call, long duration, boolean duplicate) {
    nanos += duration;
    if (duplicate) {
      duplicates++;
    } else if (continuesLatest(call)) {
      furtherPortions++;
    }
    countTarget(call.target());
    if (call.origin() != null) {
      byOrigin = byOrigin == null ? new HashMap<>(2) : byOrigin;
      byOrigin.computeIfAbsent(call.origin(), origin -> new long[1])[0]++;
    }
    latest = call;
    latestRows = 0;
    ended++;
  }

  /** Notes all that kept a write from a batch with the one before. */
  void addWrite(WriteObstacle own, int commits, int flushes) {
    byObstacle = byObstacle == null ? new long[WriteObstacle.values().length] : byObstacle;
    boolean committed = commits != commitsAtLatest;
    boolean flushed = flushes != flushesAtLatest;
    if (committed || flushed) {
      byObstacle[
          (committed ? WriteObstacle.TRANSACTION_FOR_EACH : WriteObstacle.FLUSH_FOR_EACH)
              .ordinal()]++;
    }
    if (own != WriteObstacle.UNORDERED || !(committed || flushed)) {
      byObstacle[own.ordinal()]++;
    }
    commitsAtLatest = commits;
    flushesAtLatest = flushes;
  }

  boolean reaches(int threshold) {
    return !excused && separateCalls() >= threshold;
  }

  /** The kind of finding that the calls are evidence for, if any. */
  @Nullable FindingKind pattern(int threshold, CallSequence sequence) {
    if (!reaches(threshold)) {
      return duplicates > 0 ? FindingKind.REPEATED_CALL : null;
    }
    if (latest.isWrite()) {
      return FindingKind.UNBATCHED_WRITES;
    }
    if (latest.effect() == CallDetails.Effect.SEQUENCE && sequence.poolsKeys()) {
      return null;
    }
    // Where even the different reads are an N+1, one call for all of them removes both.
    return separateCalls() - duplicates < threshold && 2 * duplicates >= separateCalls()
        ? FindingKind.REPEATED_CALL
        : FindingKind.N_PLUS_ONE;
  }

  /** Its part of a stored row of {@code findings}. */
  Row.Builder toRow() {
    boolean sequence = latest.effect() == CallDetails.Effect.SEQUENCE;
    return Row.builder()
        .put(FindingsSection.REMEDY, sequence ? RepeatTexts.FOR_SEQUENCE : kind.remedyForRepeats())
        .put(FindingsSection.REQUESTS, 1L)
        .put(Fields.CALLS, count)
        .put(Fields.TOTAL, nanos)
        .put(RepeatFields.DUPLICATES, duplicates == 0 ? null : duplicates)
        .put(RepeatFields.REASONS, reasons())
        .put(RepeatFields.ASSOCIATIONS, associations());
  }

  /** A query that is limited to one row looks something up, and is no page. */
  private boolean continuesLatest(CallDetails call) {
    return call.portion() != CallDetails.Portion.WHOLE
        && call.filter() != ValueHash.UNSEEN
        && call.filter() == latest.filter()
        && (call.portion() == CallDetails.Portion.LIST || latestRows > 1);
  }

  private void countTarget(long target) {
    if (byTarget == null && ended > 0 && target != latest.target()) {
      byTarget = new HashMap<>(Map.of(latest.target(), ended));
      mostOnOneTarget = ended;
    }
    if (byTarget != null && (byTarget.size() < MOST_TARGETS || byTarget.containsKey(target))) {
      mostOnOneTarget = Math.max(mostOnOneTarget, byTarget.merge(target, 1L, Long::sum));
    }
  }

  /** The calls that one call to one target could replace. */
  private long separateCalls() {
    return Math.min(
        count - furtherPortions, byTarget == null ? count : mostOnOneTarget + count - ended);
  }

  private @Nullable List<Row> reasons() {
    long[] counts = byObstacle;
    return counts == null
        ? null
        : Stream.of(WriteObstacle.values())
            .filter(obstacle -> counts[obstacle.ordinal()] > 0)
            .map(
                obstacle ->
                    Row.builder()
                        .put(RepeatFields.REASON, obstacle.key())
                        .put(Fields.CALLS, counts[obstacle.ordinal()])
                        .build())
            .toList();
  }

  private @Nullable List<Row> associations() {
    if (byOrigin == null) {
      return null;
    }
    List<Row> rows = new ArrayList<>();
    byOrigin.forEach(
        (origin, calls) ->
            origin
                .associations()
                .forEach(row -> rows.add(row.toBuilder().put(Fields.CALLS, calls[0]).build())));
    return rows.isEmpty() ? null : rows;
  }
}
