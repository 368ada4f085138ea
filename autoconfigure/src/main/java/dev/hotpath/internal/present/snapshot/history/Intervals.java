package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.history.TrafficSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts the running profiler's figures into intervals, each the difference of two readings. Every
 * method runs in a turn of the readers, which also guards the fields.
 */
final class Intervals {

  /** The time of day may differ from the time that passed by this much without having been set. */
  private static final Duration SMALLEST_JUMP = Duration.ofSeconds(2);

  private static final Set<Section> KEPT =
      Stream.concat(Sections.STORED.stream(), Stream.of(Sections.CALLS))
          .collect(Collectors.toUnmodifiableSet());

  /** An interval that is not in the folder yet. */
  record Unwritten(HistoryFile file, StoredSnapshot content) {}

  private final LiveProfile profile;
  private final HistorySettings settings;
  private final Supplier<Instant> clock;

  /** The rows of the last reading, and its time since the start or the last reset. */
  private Map<Section, List<Row>> counted = Map.of();

  private long countedNs;

  /** What resets have removed in the current interval. */
  private @Nullable Snapshot beforeReset;

  private @Nullable HistoryFile previous;
  private String run = HistoryFolder.randomId();

  /** The writer clears it outside a turn. */
  private volatile @Nullable Unwritten unwritten;

  Intervals(LiveProfile profile, HistorySettings settings, Supplier<Instant> clock) {
    this.profile = profile;
    this.settings = settings;
    this.clock = clock;
  }

  /** Ends the current interval. The result includes earlier ones that could not be written. */
  Unwritten end() {
    Unwritten ended = stamp(sinceLastInterval(take(read(KEPT, ReadRequest.Interval.END))));
    Unwritten waiting = unwritten;
    if (waiting != null) {
      HistoryFile file = ended.file();
      // The clock may have jumped meanwhile, and a file cannot span that.
      HistoryFile both =
          waiting.file().isFollowedBy(file)
              ? waiting.file().through(file)
              : new HistoryFile(
                  file.run(), 1, 1, file.from().minus(waiting.file().length()), file.to());
      IntervalSum sum = new IntervalSum(both.length());
      sum.add(waiting.content().snapshot());
      sum.add(ended.content().snapshot());
      ended = new Unwritten(both, new StoredSnapshot(sum.result(both), ended.content().release()));
    }
    beforeReset = null;
    previous = ended.file();
    run = ended.file().run();
    unwritten = ended;
    return ended;
  }

  void written() {
    unwritten = null;
  }

  /** Returns what the folder still lacks, up to this moment, and changes nothing. */
  Map<HistoryFile, StoredSnapshot> peek(Set<Section> wanted) {
    Set<Section> sections = new HashSet<>(wanted);
    sections.add(Sections.ROUTES);
    sections.retainAll(KEPT);
    Unwritten current =
        stamp(sinceLastInterval(difference(read(sections, ReadRequest.Interval.READ))));
    Unwritten waiting = unwritten;
    return waiting == null
        ? Map.of(current.file(), current.content())
        : Map.of(waiting.file(), waiting.content(), current.file(), current.content());
  }

  /** A reset does not hand over the slow calls, so they are read just before it. */
  void beforeReset() {
    beforeReset = sinceLastInterval(take(read(KEPT, ReadRequest.Interval.END)));
  }

  /** Takes the few calls that ended between that reading and the reset. */
  void afterReset(Snapshot removed) {
    Map<Section, List<Row>> sections = new HashMap<>(removed.sections());
    // The current interval's samples outlast a reset.
    sections.remove(Sections.SAMPLES);
    beforeReset =
        sinceLastInterval(take(new Snapshot(removed.header(), removed.signatures(), sections)));
    // A section that a reset leaves as it is must not be counted again.
    Snapshot left = profile.read(ReadRequest.of(Sections.STORED, null));
    counted = new HashMap<>(counted);
    counted.entrySet().removeIf(section -> !section.getValue().equals(left.rows(section.getKey())));
    countedNs = 0;
  }

  private Snapshot read(Set<Section> sections, ReadRequest.Interval interval) {
    return profile.read(new ReadRequest(sections, null, id -> true, interval));
  }

  private Snapshot take(Snapshot reading) {
    Snapshot difference = difference(reading);
    Map<Section, List<Row>> rows = new HashMap<>(counted);
    rows.putAll(reading.sections());
    rows.keySet().removeAll(List.of(Sections.CALLS, Sections.SAMPLES));
    counted = rows;
    countedNs = reading.header().elapsedNs();
    return difference;
  }

  private Snapshot difference(Snapshot reading) {
    Map<Section, List<Row>> sections = new HashMap<>(reading.sections());
    sections.replaceAll(
        (section, rows) ->
            section.equals(Sections.CALLS)
                ? SlowestCalls.keepFirst(rows)
                : SnapshotDifference.ofInterval(
                    section, counted.getOrDefault(section, List.of()), rows));
    ReportHeader header = reading.header();
    long spanNs = Math.max(0, header.elapsedNs() - countedNs);
    List<ReportWarning> warnings =
        header.warnings().stream()
            .filter(warning -> !warning.kind().startsWith(HistoryReader.WARNING_PREFIX))
            .toList();
    return new Snapshot(
        new ReportHeader(
            header.application(),
            header.startedAt(),
            spanNs,
            header.paused(),
            null,
            spanNs,
            warnings),
        reading.signatures(),
        sections);
  }

  private Snapshot sinceLastInterval(Snapshot sinceLastReading) {
    if (beforeReset == null) {
      return sinceLastReading;
    }
    long spanNs = beforeReset.header().spanNs() + sinceLastReading.header().spanNs();
    IntervalSum sum = new IntervalSum(Duration.ZERO);
    sum.add(beforeReset);
    sum.add(sinceLastReading);
    return sum.result(Instant.EPOCH, Instant.EPOCH.plusNanos(spanNs), spanNs, null);
  }

  /** Gives the figures their place in the run. Where the clock has jumped, a new run begins. */
  private Unwritten stamp(Snapshot figures) {
    Instant to = clock.get().truncatedTo(ChronoUnit.MILLIS);
    Instant from = to.minusMillis(Math.max(1, figures.header().spanNs() / 1_000_000));
    HistoryFile file;
    if (previous == null) {
      file = new HistoryFile(run, 1, 1, from, to);
    } else if (Duration.between(previous.to(), from).abs().compareTo(SMALLEST_JUMP) > 0) {
      file = new HistoryFile(HistoryFolder.randomId(), 1, 1, from, to);
    } else {
      long number = previous.last() + 1;
      Instant end = to.isAfter(previous.to()) ? to : previous.to().plusMillis(1);
      file = new HistoryFile(run, number, number, previous.to(), end);
    }
    Map<Section, List<Row>> sections = new HashMap<>(figures.sections());
    sections.put(Sections.TRAFFIC, List.of(traffic(figures, file)));
    ReportHeader header = figures.header();
    long lengthNs = file.length().toNanos();
    Snapshot snapshot =
        new Snapshot(
            new ReportHeader(
                header.application(),
                file.from(),
                lengthNs,
                header.paused(),
                null,
                lengthNs,
                header.warnings()),
            figures.signatures(),
            sections);
    return new Unwritten(file, new StoredSnapshot(snapshot, settings.release().get()));
  }

  private Row traffic(Snapshot figures, HistoryFile file) {
    // One digit is enough to draw a line, and keeps a day's periods small.
    Histogram all = new Histogram(0, 0, Long.MAX_VALUE, 0, 0, new Buckets.Builder(1).build());
    long errors = 0;
    for (Row root : figures.rows(Sections.ROUTES)) {
      Histogram durations = root.get(TimingFields.DURATION);
      if (durations != null && !RoutesSection.runsOnce(root.require(Fields.ID))) {
        all = all.plus(durations);
        errors += root.get(Fields.ERRORS, 0L);
      }
    }
    return Row.builder()
        .put(TrafficSection.AT, Periods.startOf(file.middle(), settings.interval()).toString())
        .put(TrafficSection.LENGTH, settings.interval().toNanos())
        .put(TrafficSection.OBSERVED, file.length().toNanos())
        .put(TimingFields.DURATION, all.count() == 0 ? null : all)
        .put(Fields.ERRORS, errors)
        .build();
  }
}
