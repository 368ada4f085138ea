package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.history.ReleasesSection;
import dev.hotpath.internal.report.section.Budgets;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TimelineSection;
import dev.hotpath.internal.report.span.Span;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Merges snapshots one at a time, so that memory grows only with the number of distinct rows. */
public final class SnapshotMerger {

  /** The kind of warning for a list that a merge had to cut. */
  public static final String CUT = "merge-limit";

  /** The kind of warning for two sources that are one run of one instance. */
  public static final String REPEATED = "source-repeated";

  /** The kind of warning for a source that lacks a section which others have. */
  public static final String PARTIAL = "source-partial";

  /**
   * The limit for warnings, and for rows that are never combined, such as threads and open calls.
   */
  public static final int MOST_LISTED = 2000;

  private static final String APPLICATION_SEPARATOR = ", ";
  private static final Duration LONGEST = Duration.ofNanos(Long.MAX_VALUE);

  private record Run(String application, Instant startedAt) {}

  private final Map<Run, String> sourceByRun = new HashMap<>();
  private final Map<String, Set<Section>> sectionsBySource = new HashMap<>();
  private final SortedSet<String> applications = new TreeSet<>();
  private final Set<String> signatures = new HashSet<>();
  private final Map<Section, List<Row>> sections = new HashMap<>();

  /** These stand in for the rows of sampled sections that several snapshots have. */
  private final Map<Section, SampledTrees> trees = new HashMap<>();

  private final NavigableMap<ReportWarning, ReportWarning> warnings =
      new TreeMap<>(
          Comparator.comparing(ReportWarning::kind).thenComparing(ReportWarning::subject));
  private final SortedSet<String> cutLists = new TreeSet<>();
  private Instant startedAt = Instant.MAX;
  private Instant coveredFrom = Instant.MAX;
  private Instant endedAt = Instant.MIN;
  private boolean paused;
  private @Nullable Window window;
  private @Nullable Span span;
  private final Map<String, String> sourceByStoredRun = new HashMap<>();

  public boolean isEmpty() {
    return applications.isEmpty();
  }

  /**
   * Adds the snapshot of a file or a URL, and warns if its calls may have been added before.
   *
   * @param live whether it was just read from a running application
   * @param oneOfSeveral whether to add the source to the names of its threads
   */
  public void addSource(String source, Snapshot snapshot, boolean live, boolean oneOfSeveral) {
    if (repeatsHistory(source, snapshot)) {
      return;
    }
    add(oneOfSeveral ? new ThreadNames(source).mark(snapshot) : snapshot);
    sectionsBySource.put(source, Set.copyOf(new ArrayList<>(snapshot.sections().keySet())));
    ReportHeader header = snapshot.header();
    String first =
        sourceByRun.putIfAbsent(new Run(header.application(), header.startedAt()), source);
    // Two saved windows of one run need not overlap.
    if (first != null
        && snapshot.rows(Sections.RELEASES).isEmpty()
        && (live || header.window() == null)) {
      String message =
          "%s and %s have the same start, so the same calls may count twice. Give only the later one.";
      warn(new ReportWarning(REPEATED, first, message.formatted(first, source)));
    }
  }

  /** Instances that share a folder each answer with the history of all of them. */
  private boolean repeatsHistory(String source, Snapshot snapshot) {
    List<String> runs =
        snapshot.rows(Sections.RELEASES).stream()
            .map(run -> run.get(ReleasesSection.RUN, "") + run.get(ReleasesSection.FROM, ""))
            .toList();
    for (String run : runs) {
      String first = sourceByStoredRun.get(run);
      if (first != null) {
        String message = "Left out %s, because %s has the same history.";
        warn(new ReportWarning(REPEATED, source, message.formatted(source, first)));
        return true;
      }
    }
    runs.forEach(run -> sourceByStoredRun.put(run, source));
    return false;
  }

  /** Warns of each source that lacks a requested section which another source has. */
  public void warnOfPartialSources(Set<Section> needed) {
    sectionsBySource.forEach(
        (source, own) -> {
          String lacking =
              needed.stream()
                  .filter(s -> sections.containsKey(s) && !own.contains(s))
                  .map(Section::name)
                  .sorted()
                  .collect(Collectors.joining(", "));
          if (!lacking.isEmpty()) {
            warn(
                new ReportWarning(
                    PARTIAL,
                    source,
                    source + " is left out of the sections that it lacks: " + lacking + "."));
          }
        });
  }

  public SnapshotMerger add(Snapshot snapshot) {
    Instant formerStart = startedAt;
    add(snapshot.header());
    signatures.addAll(snapshot.signatures());
    Map<Section, List<Row>> added = new HashMap<>(snapshot.sections());
    countFromStart(sections, formerStart);
    countFromStart(added, snapshot.header().startedAt());
    added.forEach((section, rows) -> sections.merge(section, rows, (a, b) -> merge(section, a, b)));
    return this;
  }

  /**
   * Adds a warning. Of duplicates, the first by alphabet is kept, so that order does not matter.
   */
  public void warn(ReportWarning warning) {
    warnings.merge(warning, warning, (a, b) -> a.message().compareTo(b.message()) <= 0 ? a : b);
    if (warnings.size() > MOST_LISTED) {
      warnings.pollLastEntry();
      cutLists.add("warnings");
    }
  }

  /**
   * Returns the merged snapshot, with its budgets checked again. At least one must have been added.
   */
  public Snapshot result() {
    trees.forEach((section, sum) -> sections.put(section, sum.toRows()));
    trees.clear();
    List<ReportWarning> all = new ArrayList<>(warnings.values());
    for (String list : cutLists) {
      String message = "Only the first " + MOST_LISTED + " entries of '" + list + "' were kept.";
      all.add(new ReportWarning(CUT, list, message + " Merge fewer sources to see the rest."));
    }
    Snapshot merged = withWarnings(all);
    return sections.containsKey(Sections.BUDGETS)
        ? withWarnings(Budgets.freshWarnings(merged))
        : merged;
  }

  private Snapshot withWarnings(List<ReportWarning> notices) {
    ReportHeader header =
        new ReportHeader(
            String.join(APPLICATION_SEPARATOR, applications),
            startedAt,
            nanosBetween(startedAt, endedAt),
            paused,
            window,
            nanosBetween(coveredFrom, endedAt),
            notices,
            span);
    return new Snapshot(header, signatures, sections);
  }

  /** Shifts a timeline, whose times are relative to its snapshot's start, to the merged start. */
  private void countFromStart(Map<Section, List<Row>> part, Instant itsStart) {
    long shift = nanosBetween(startedAt, itsStart);
    part.replaceAll(
        (section, rows) ->
            section instanceof TimelineSection
                ? SingleCalls.raised(rows, TimelineSection.START, shift)
                : rows);
  }

  private static long nanosBetween(Instant from, Instant to) {
    return Collections.min(List.of(Duration.between(from, to), LONGEST)).toNanos();
  }

  private void add(ReportHeader header) {
    Instant end = header.startedAt().plusNanos(header.elapsedNs());
    window = isEmpty() || window == header.window() ? header.window() : null;
    span = isEmpty() || (span != null && header.span() != null) ? header.span() : null;
    applications.addAll(List.of(header.application().split(APPLICATION_SEPARATOR, -1)));
    startedAt = Collections.min(List.of(startedAt, header.startedAt()));
    coveredFrom = Collections.min(List.of(coveredFrom, end.minusNanos(header.spanNs())));
    endedAt = Collections.max(List.of(endedAt, end));
    paused |= header.paused();
    header.warnings().forEach(this::warn);
  }

  /** An older source has only the sums of its calls' times, which must count beside newer rows. */
  private static List<Row> withTimedActivities(List<Row> routes, List<Row> others) {
    if (others.stream().allMatch(row -> row.get(RoutesSection.TIMED_ACTIVITIES) == null)) {
      return routes;
    }
    return routes.stream()
        .map(
            row -> {
              List<Row> timed = Sections.ROUTES.timedActivities(row);
              return timed.isEmpty()
                  ? row
                  : row.toBuilder().put(RoutesSection.TIMED_ACTIVITIES, timed).build();
            })
        .toList();
  }

  private List<Row> merge(Section section, List<Row> left, List<Row> right) {
    if (section.equals(Sections.UNSEEN)) {
      Set<String> ids = right.stream().map(r -> r.require(Fields.ID)).collect(Collectors.toSet());
      return left.stream().filter(row -> ids.contains(row.require(Fields.ID))).toList();
    }
    if (section.equals(Sections.ROUTES)) {
      return section
          .shape()
          .merge(withTimedActivities(left, right), withTimedActivities(right, left));
    }
    if (section.shape().equals(SampleNodes.SHAPE)) {
      trees.computeIfAbsent(section, first -> new SampledTrees().add(left)).add(right);
      return List.of();
    }
    boolean isTimeline = section instanceof TimelineSection;
    List<Row> merged =
        section.shape().merge(left, isTimeline ? SingleCalls.onTracksAfter(left, right) : right);
    if (section.equals(Sections.CALLS)) {
      return merged.stream().map(SingleCalls::inOrder).toList();
    }
    if (merged.size() <= MOST_LISTED || section.shape().hasKey()) {
      return merged;
    }
    cutLists.add(section.name());
    List<String> order = section.tables().get(0).order();
    Comparator<Row> largestFirst =
        Comparator.comparingDouble(r -> r.at(order) instanceof Number n ? -n.doubleValue() : 0);
    return merged.stream().sorted(largestFirst).limit(MOST_LISTED).toList();
  }
}
