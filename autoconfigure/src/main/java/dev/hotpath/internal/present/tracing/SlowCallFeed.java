package dev.hotpath.internal.present.tracing;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Returns each retained slow call of the last minute once. This class is not thread-safe. */
final class SlowCallFeed {

  /** With their breakdowns, these fit the 2,048 spans that OpenTelemetry queues by default. */
  private static final int MOST_AT_ONCE = 30;

  /** How long a sent call is remembered. It exceeds the window, in case a read fails. */
  private static final int REMEMBERED_ROUNDS = 12;

  private final LiveProfile profile;
  private final long thresholdNs;
  private final Map<List<Object>, Long> lastSeenInRound = new HashMap<>();
  private long round;

  /** A reported call, and the row of details that holds it. */
  record SlowCall(Row owner, Row call) {

    long durationNs() {
      return call.require(CallsSection.DURATION_NS);
    }

    private List<Object> identity() {
      return List.of(
          owner.get(Fields.SECTION, ""),
          owner.require(Fields.ID),
          call.require(Fields.AT),
          call.require(Fields.THREAD_ID),
          durationNs());
    }
  }

  SlowCallFeed(LiveProfile profile, Duration threshold) {
    this.profile = profile;
    this.thresholdNs = threshold.toNanos();
  }

  /** Returns the slowest calls not yet returned. The rest are left for the next time. */
  List<SlowCall> next() {
    return profile.readers().inTurn(this::chooseNext);
  }

  private List<SlowCall> chooseNext() {
    round++;
    List<SlowCall> calls = read();
    calls.sort(Comparator.comparingLong(SlowCall::durationNs).reversed());
    List<SlowCall> fresh = new ArrayList<>();
    for (SlowCall call : calls) {
      boolean known = lastSeenInRound.replace(call.identity(), round) != null;
      if (!known && fresh.size() < MOST_AT_ONCE) {
        lastSeenInRound.put(call.identity(), round);
        fresh.add(call);
      }
    }
    lastSeenInRound.values().removeIf(seen -> round - seen > REMEMBERED_ROUNDS);
    return fresh;
  }

  private List<SlowCall> read() {
    List<SlowCall> calls = new ArrayList<>();
    Set<String> ids = idsWithSlowCalls();
    if (ids.isEmpty()) {
      return calls;
    }
    Snapshot details =
        profile.read(new ReadRequest(Set.of(Sections.CALLS), Window.ONE_MINUTE, ids::contains));
    ReportData data = ReportData.of(details, Query.everything(Percentile.DEFAULTS));
    for (Row owner : data.page(Sections.CALLS).rows()) {
      owner.get(CallsSection.SLOWEST, List.of()).stream()
          .map(call -> new SlowCall(owner, call))
          .filter(call -> call.durationNs() >= thresholdNs)
          .forEach(calls::add);
    }
    return calls;
  }

  /** Details are expensive to read, so they are read only for these rows. */
  private Set<String> idsWithSlowCalls() {
    Snapshot snapshot = profile.read(ReadRequest.of(Sections.TIMED, Window.ONE_MINUTE));
    Set<String> ids = new HashSet<>();
    for (Section section : Sections.TIMED) {
      for (Row row : snapshot.rows(section)) {
        Histogram duration = row.get(TimingFields.DURATION);
        if (duration != null && duration.max() >= thresholdNs) {
          ids.add(row.require(Fields.ID));
        }
      }
    }
    return ids;
  }
}
