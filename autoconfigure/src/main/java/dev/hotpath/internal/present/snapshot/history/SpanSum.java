package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.present.snapshot.SampledTrees;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.present.snapshot.SnapshotReader;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.history.ReleasesSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Budgets;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Adds up the files of a span, and makes the sections that no single file has. */
final class SpanSum {

  private final List<HistoryFile> files;
  private final Span span;
  private final ReadRequest scope;
  private final Instant from;
  private final Instant to;
  private final IntervalSum sum;
  private final RowDetails details;
  private final SampledTrees samples = new SampledTrees();
  private final Set<ReportWarning> unknownInSamples = new LinkedHashSet<>();
  private final Map<String, Row> runs = new LinkedHashMap<>();

  /** The last file of each instance that ran at the span's end. */
  private final Set<HistoryFile> atEnd = new HashSet<>();

  private boolean reachedEnd;

  SpanSum(List<HistoryFile> files, Span span, ReadRequest scope) {
    this.files = files;
    this.span = span;
    this.scope = scope;
    this.from = files.stream().map(HistoryFile::from).min(Instant::compareTo).orElse(Instant.EPOCH);
    this.to = files.stream().map(HistoryFile::to).max(Instant::compareTo).orElse(Instant.EPOCH);
    this.sum = new IntervalSum(Duration.between(from, to));
    this.details = new RowDetails(scope.detailed());
    findFilesAtEnd();
  }

  /** A whole report has the details of all rows, whose periods would not fit into memory. */
  static boolean wantsPeriodsOfRows(ReadRequest scope) {
    return scope.sections().contains(Sections.CALLS)
        && !scope.sections().contains(Sections.FINDINGS);
  }

  /**
   * Another instance's current interval is not in the folder yet, so it may end a little earlier.
   */
  private void findFilesAtEnd() {
    Map<String, HistoryFile> lastOfRun = new HashMap<>();
    Map<String, HistoryFile> wholeRun = new HashMap<>();
    for (HistoryFile file : files) {
      lastOfRun.put(file.run(), file);
      wholeRun.merge(file.run(), file, HistoryFile::through);
    }
    HistoryFile latest =
        wholeRun.values().stream().max(Comparator.comparing(HistoryFile::to)).orElse(null);
    for (HistoryFile last : lastOfRun.values()) {
      if (latest != null
          && last.to().isAfter(latest.from())
          && last.to().isAfter(to.minusSeconds(90))) {
        atEnd.add(last);
      }
    }
  }

  List<HistoryFile> inOrder() {
    return files.stream()
        .sorted(
            Comparator.comparing((HistoryFile file) -> atEnd.contains(file))
                .thenComparing(HistoryFile::to))
        .toList();
  }

  void add(HistoryFile file, StoredSnapshot content) {
    sum.add(content.snapshot(), reachedEnd);
    reachedEnd = atEnd.contains(file);
    if (wantsPeriodsOfRows(scope)) {
      details.addPeriod(file, content.snapshot());
    }
    Row first =
        Row.builder()
            .put(ReleasesSection.RUN, file.run())
            .put(Fields.NAME, content.release())
            .put(ReleasesSection.FROM, file.from().toString())
            .build();
    Row run = runs.getOrDefault(file.run(), first);
    runs.put(file.run(), run.toBuilder().put(ReleasesSection.TO, file.to().toString()).build());
  }

  /** This may run on another thread than {@link #add}. Only these samples count. */
  void addSamples(Snapshot content) {
    samples.add(content.rows(Sections.SAMPLES));
    content.header().warnings().stream()
        .filter(warning -> warning.kind().equals(SnapshotReader.UNKNOWN_CONTENT))
        .limit(SnapshotMerger.MOST_LISTED - unknownInSamples.size())
        .forEach(unknownInSamples::add);
  }

  /** Has every section that was asked for. Those that the history does not keep are empty. */
  Snapshot result(Instant whenEmpty, List<ReportWarning> warnings) {
    unknownInSamples.forEach(sum::warn);
    warnings.forEach(sum::warn);
    Snapshot all =
        files.isEmpty()
            ? sum.result(whenEmpty, whenEmpty, 0, span)
            : sum.result(from, to, coveredNs(), span);
    Map<Section, List<Row>> sections = new HashMap<>();
    scope.sections().forEach(section -> sections.put(section, all.rows(section)));
    Map.of(Sections.SAMPLES, samples.toRows(), Sections.ACCEPTED, all.rows(Sections.ACCEPTED))
        .forEach(
            (source, rows) -> {
              if (!rows.isEmpty()) {
                sections.put(source, rows);
              }
            });
    // A call's rows can be fetched in the interval after it, which may be the span's first.
    for (Section section : Sections.TIMED) {
      sections.computeIfPresent(
          section,
          (same, rows) ->
              rows.stream().filter(row -> row.get(TimingFields.DURATION) != null).toList());
    }
    sections.put(Sections.RELEASES, List.copyOf(runs.values()));
    sections.computeIfPresent(Sections.CALLS, (same, slowest) -> details.of(all));
    sections.computeIfPresent(Sections.UNSEEN, (same, rows) -> neverCalled(rows, all));
    Snapshot result = new Snapshot(all.header(), all.signatures(), sections);
    if (!sections.containsKey(Sections.BUDGETS)) {
      return result;
    }
    // The stored warnings of budgets judged other spans.
    ReportHeader header = all.header();
    return new Snapshot(
        new ReportHeader(
            header.application(),
            header.startedAt(),
            header.elapsedNs(),
            header.paused(),
            null,
            header.spanNs(),
            Budgets.freshWarnings(result),
            span),
        all.signatures(),
        sections);
  }

  private static List<Row> neverCalled(List<Row> unseenAtEnd, Snapshot all) {
    Set<String> called =
        all.rows(Sections.FUNCTIONS).stream()
            .map(row -> row.require(Fields.ID))
            .collect(Collectors.toSet());
    return unseenAtEnd.stream().filter(row -> !called.contains(row.require(Fields.ID))).toList();
  }

  /** The time in which any instance ran. */
  private long coveredNs() {
    Duration covered = Duration.ZERO;
    Instant reached = from;
    for (HistoryFile file :
        files.stream().sorted(Comparator.comparing(HistoryFile::from)).toList()) {
      if (file.to().isAfter(reached)) {
        covered =
            covered.plus(
                Duration.between(Collections.max(List.of(reached, file.from())), file.to()));
        reached = file.to();
      }
    }
    return TimeUnit.NANOSECONDS.convert(covered);
  }
}
