package dev.hotpath.internal.record.read;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One pass over all sources. It holds the request and the rows that were collected so far. */
public final class Reading {

  private final ReadRequest scope;
  private final Epoch epoch;
  private final WallClock wallClock;
  private final long now;
  private final long slice;
  private final boolean reset;
  private final Map<Section, List<Row>> sections = new HashMap<>();
  private final List<ReportWarning> warnings = new ArrayList<>();
  private final Set<String> signatures = new HashSet<>();
  private long intervalStart;

  public Reading(
      ReadRequest scope, Epoch epoch, WallClock wallClock, long now, long slice, boolean reset) {
    this.wallClock = wallClock;
    this.scope = scope;
    this.epoch = epoch;
    this.now = now;
    this.slice = slice;
    this.reset = reset;
    scope.sections().forEach(section -> sections.put(section, new ArrayList<>()));
  }

  public boolean wants(Section section) {
    return sections.containsKey(section);
  }

  /** Whether this id should get a row in the {@code calls} section. */
  public boolean wantsDetails(String id) {
    return wants(Sections.CALLS) && scope.detailed().test(id);
  }

  /** Whether the capture with this id is among those that were asked for. */
  public boolean wantsCapture(String id) {
    // Where the details of rows are read too, the choice is one of those.
    return wants(Sections.CALLS) || scope.detailed().test(id);
  }

  /** Whether sources should clear their figures after adding them. */
  public boolean isReset() {
    return reset;
  }

  public ReadRequest.Interval interval() {
    return scope.interval();
  }

  /** Whether something that ended at this time lies in the history's current interval. */
  public boolean isInInterval(long nanoTime) {
    return nanoTime - intervalStart > 0 && nanoTime - now <= 0;
  }

  /** Says when the history's current interval began. */
  public Reading withIntervalAfter(long nanoTime) {
    intervalStart = nanoTime;
    return this;
  }

  public @Nullable Window window() {
    return scope.window();
  }

  public long now() {
    return now;
  }

  /** Whether something that ended at this time lies in the span that is read. */
  public boolean covers(long nanoTime) {
    return window() == null || nanoTime - since() >= 0;
  }

  private long since() {
    return epoch.startOf(firstSlice());
  }

  /** Formats a reading of the nanosecond clock as a time of day in ISO 8601. */
  public String instantOf(long nanoTime) {
    return wallClock.instantOf(nanoTime).toString();
  }

  /** A row of a {@code history}, with its start and length. */
  public Row.Builder periodOf(History.Period<?> period) {
    long start = epoch.startOf(period.first());
    return Row.builder()
        .put(Fields.AT, instantOf(start))
        .put(CallsSection.SPAN, Math.min(epoch.startOf(period.last() + 1) - start, now - start));
  }

  /** The value of the slice that has not ended yet, as a period. */
  public <T> History.Period<T> currentPeriod(T value) {
    return new History.Period<>(slice, slice, value);
  }

  /** Does nothing if the section is not wanted. */
  public void add(Section section, Row row) {
    List<Row> rows = sections.get(section);
    if (rows != null) {
      rows.add(row);
    }
  }

  /** Adds a section that is never asked for itself, because wanted ones are worked out from it. */
  public void addSource(Section section, List<Row> rows) {
    sections.put(section, rows);
  }

  public void warn(ReportWarning warning) {
    warnings.add(warning);
  }

  /** Lets the report shorten this id, which names a method or an enum constant. */
  public void addSignature(String id) {
    signatures.add(id);
  }

  /** Tells the periods as they are now. */
  public Slices slices() {
    return new Slices(slice, slice);
  }

  public long firstSlice() {
    return Slices.firstOf(scope.window(), slice);
  }

  public long sinceEpoch(long nanoTime) {
    return nanoTime - epoch.nanos();
  }

  public Snapshot toSnapshot(String application, boolean paused) {
    sections.replaceAll((section, rows) -> List.copyOf(rows));
    long elapsed = Math.max(0, sinceEpoch(now));
    long span = Math.max(0, now - since());
    return new Snapshot(
        new ReportHeader(application, epoch.instant(), elapsed, paused, window(), span, warnings),
        signatures,
        sections);
  }
}
