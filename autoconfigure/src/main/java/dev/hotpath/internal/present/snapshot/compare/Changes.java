package dev.hotpath.internal.present.snapshot.compare;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.format.BadParameterException;
import dev.hotpath.internal.present.format.SpanParameters;
import dev.hotpath.internal.present.snapshot.history.HistoryReader;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.history.ReleasesSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What got slower or faster between two parts of a history, and why. See docs/history.md. */
public final class Changes {

  /** The probability of reporting a change by chance. It is divided among all figures. */
  static final double FALSE_ALARMS = 0.005;

  /** Two runs of the same code differ by this much, unless the code is seen to differ. */
  private static final double LEAST_NS = 1e6;

  private static final double LARGE_NS = 1e7;

  /** With fewer calls of all roots together, an application is still warming up. */
  private static final long CALLS_WHEN_WARM = 1000;

  /** The part of a change that other code must account for, where warm-up could cause it too. */
  private static final double LEAST_EXPLAINED = 0.25;

  private static final Percentile MEDIAN = Percentile.parse("50");
  private static final Percentile TAIL = Percentile.parse("95");

  /** One of the two parts. */
  record Part(String name, Snapshot snapshot, ComparedRun run, long calls) {

    boolean isWarm() {
      return calls >= CALLS_WHEN_WARM
          && snapshot.header().warnings().stream()
              .noneMatch(warning -> warning.kind().equals(HistoryReader.WARM_UP));
    }
  }

  /** A root whose calls changed, with the figure that shows it. */
  record ChangedRoot(
      String name,
      Change time,
      long callsBefore,
      long callsAfter,
      List<Reason> reasons,
      List<FindingChange> findings) {

    boolean isSlower() {
      return time.head() > time.base();
    }
  }

  private record RootId(Section section, String id) {}

  final Part before;
  final Part after;
  final Thresholds rules;
  final List<ChangedRoot> changed = new ArrayList<>();
  int judged;
  int tooFew;

  private final List<FindingChange> findings;

  private Changes(Part before, Part after, Thresholds rules, String filter) {
    this.before = before;
    this.after = after;
    this.rules = rules;
    this.findings = FindingComparison.of(before.run, after.run);

    Map<RootId, Row> was = rootsOf(before.snapshot);
    Map<RootId, Row> is = rootsOf(after.snapshot);
    Set<RootId> all = new HashSet<>(was.keySet());
    all.addAll(is.keySet());
    all.removeIf(
        root -> !root.id.toLowerCase(Locale.ROOT).contains(filter.toLowerCase(Locale.ROOT)));
    for (RootId root : all) {
      Row base = was.get(root);
      Row head = is.get(root);
      if (base == null
          || head == null
          || Math.min(durationsOf(base).count(), durationsOf(head).count()) < rules.minCalls()) {
        tooFew++;
      } else {
        judged++;
        judge(root, durationsOf(base), durationsOf(head), FALSE_ALARMS / (3.0 * all.size()));
      }
    }
    changed.sort(
        Comparator.comparing((ChangedRoot root) -> !root.isSlower())
            .thenComparingDouble(
                root -> -Math.abs(root.time.head() - root.time.base()) * (double) root.callsAfter)
            .thenComparing(ChangedRoot::name));
  }

  /**
   * Reads both parts, and compares them.
   *
   * @param parameters the endpoint's {@code filter}, {@code window}, {@code from} and {@code to},
   *     and {@code at}
   * @param tailOfT as for a {@link Comparison}
   */
  public static Changes read(
      Function<ReportRequest, Snapshot> source,
      Map<String, ? extends @Nullable String> parameters,
      double thresholdPercent,
      long minCalls,
      DoubleBinaryOperator tailOfT) {
    ReportRequest releases = ReportRequest.parse(parameters, Sections.RELEASES.name(), UTF_8);
    Instant at = instant(parameters.get("at"));
    ComparedSpans spans =
        at != null
            ? ComparedSpans.around(at, releases.options().span())
            : ComparedSpans.ofReleases(
                ReleasesSection.releasesOf(source.apply(releases).rows(Sections.RELEASES)));
    return new Changes(
        part(spans.beforeName(), spans.before(), source),
        part(spans.afterName(), spans.after(), source),
        new Thresholds(thresholdPercent, minCalls, new Significance(tailOfT)),
        releases.filter());
  }

  private static @Nullable Instant instant(@Nullable String at) {
    try {
      return SpanParameters.instant("at", at);
    } catch (BadParameterException invalid) {
      throw new CommandException(String.valueOf(invalid.getMessage()), invalid);
    }
  }

  private static Part part(String name, Span span, Function<ReportRequest, Snapshot> source) {
    ReportRequest request = ReportRequest.whole(null).withSpan(span);
    Snapshot snapshot = source.apply(request);
    if (snapshot.header().spanNs() == 0) {
      throw new CommandException(
          "The history has no whole interval of %s. The section releases shows what it covers."
              .formatted(Printable.of(name)));
    }
    long calls =
        rootsOf(snapshot).values().stream().mapToLong(row -> durationsOf(row).count()).sum();
    return new Part(name, snapshot, new ComparedRun(snapshot, request.options().query()), calls);
  }

  public String toText(Charset charset) {
    return Printable.encodable(ChangesText.of(this), charset);
  }

  public String toJson() {
    return ChangesJson.of(this);
  }

  /** Requests, jobs and messages, and the measured methods that none of them has called. */
  private static Map<RootId, Row> rootsOf(Snapshot snapshot) {
    Map<RootId, Row> roots = new HashMap<>();
    Comparison.byId(snapshot, Sections.ROUTES)
        .forEach((id, row) -> roots.put(new RootId(Sections.ROUTES, id), row));
    Map<String, Row> functions = Comparison.byId(snapshot, Sections.FUNCTIONS);
    for (Row node : snapshot.rows(Sections.TREE)) {
      String id = node.require(Fields.ID);
      if (Sections.FUNCTIONS.name().equals(node.get(Fields.SECTION)) && functions.containsKey(id)) {
        roots.put(new RootId(Sections.FUNCTIONS, id), functions.get(id));
      }
    }
    roots
        .keySet()
        .removeIf(root -> RoutesSection.runsOnce(root.id) || root.id.equals(Fields.OTHER));
    return roots;
  }

  private static Histogram durationsOf(Row root) {
    return root.require(TimingFields.DURATION);
  }

  private void judge(RootId root, Histogram was, Histogram is, double chanceAllowed) {
    Histogram alikeWas = Comparison.noFinerThan(is, was);
    Histogram alikeIs = Comparison.noFinerThan(was, is);
    Change median = Change.ofMedians(alikeWas, alikeIs, MEDIAN, rules);
    Change mean = Change.ofMeans(Change.MEAN, Kind.NANOS, was, is, rules);
    Change time =
        Stream.of(median, mean, Change.ofPercentiles(TAIL, alikeWas, alikeIs, rules))
            .filter(change -> change.verdict(rules, chanceAllowed).counts())
            .findFirst()
            .orElse(null);
    if (time == null) {
      return;
    }
    // A median is hard to prove with few calls. It counts if it moved the way that is proven.
    boolean isMedian =
        (median.head() > median.base()) == (time.head() > time.base())
            && median.verdict(rules, Double.POSITIVE_INFINITY).counts();
    time = isMedian ? median : time;
    double movedNs = time.head() - time.base();
    double meanMovedNs = mean.head() - mean.base();
    // Reasons are means, but a few slow first calls can hide from the mean what all others show.
    double addedNs =
        meanMovedNs * movedNs > 0 && Math.abs(meanMovedNs) < Math.abs(movedNs)
            ? meanMovedNs
            : movedNs;
    List<Reason> reasons =
        Reasons.of(
            new Reasons.Side(before.run, root.section, root.id, was.count()),
            new Reasons.Side(after.run, root.section, root.id, is.count()),
            addedNs,
            rules);
    double explained =
        reasons.stream()
            .filter(Reason::isOtherCode)
            .mapToDouble(reason -> reason.addedNs() / movedNs)
            .sum();
    if (isNoWarmUp(time, isMedian, explained >= LEAST_EXPLAINED)) {
      String name = after.run.nameOf(root.id);
      changed.add(
          new ChangedRoot(
              name, time, was.count(), is.count(), reasons, findingsOf(name, movedNs > 0)));
    }
  }

  /** Only the slower side's warm-up can look like a change. */
  private boolean isNoWarmUp(Change time, boolean isMedian, boolean isOtherCode) {
    Part slower = time.head() > time.base() ? after : before;
    Part faster = time.head() > time.base() ? before : after;
    double movedNs = Math.abs(time.head() - time.base());
    if (slower.isWarm()) {
      return isOtherCode || movedNs >= LEAST_NS;
    }
    double factor = Math.max(time.head(), time.base()) / Math.min(time.head(), time.base());
    boolean hadLessTraffic = 3 * slower.calls < 2 * faster.calls;
    return isMedian && (isOtherCode || (movedNs >= LARGE_NS && factor >= (hadLessTraffic ? 5 : 2)));
  }

  boolean isWarm() {
    return before.isWarm() && after.isWarm();
  }

  private List<FindingChange> findingsOf(String root, boolean slower) {
    return findings.stream()
        .filter(
            change ->
                change.status() == (slower ? FindingChange.Status.NEW : FindingChange.Status.GONE))
        .filter(change -> change.finding().get(FindingsSection.ROOTS, List.of()).contains(root))
        .toList();
  }
}
