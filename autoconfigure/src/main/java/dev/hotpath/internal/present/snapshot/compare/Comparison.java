package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FunctionsSection;
import dev.hotpath.internal.report.section.Sections;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** The timed rows and the findings of two snapshots, side by side. */
public final class Comparison {

  /**
   * The probability of reporting a regression when nothing changed. It is divided among all
   * figures, so that a large report has no more false alarms than a small one.
   */
  private static final double FALSE_ALARMS = 0.005;

  /** One row; its calls are 0 on the side that lacks it. */
  record Pair(
      Section section,
      String id,
      String name,
      long baseCalls,
      long headCalls,
      List<Change> changes) {

    @Nullable Double callsPercent() {
      return Change.percent((double) baseCalls, (double) headCalls);
    }
  }

  private final Query query;
  private final Thresholds rules;
  private final List<Pair> pairs = new ArrayList<>();
  private final List<FindingChange> findings;
  private final double chanceAllowed;

  /**
   * Compares the rows that the request selects, at its percentiles.
   *
   * @param tailOfT maps degrees of freedom and a value to the upper tail of Student's
   *     t-distribution. The caller supplies it so that applications need no statistics library.
   */
  public Comparison(
      Snapshot base,
      Snapshot head,
      ReportRequest request,
      double thresholdPercent,
      long minCalls,
      DoubleBinaryOperator tailOfT) {
    this.query = request.options().query();
    this.rules = new Thresholds(thresholdPercent, minCalls, new Significance(tailOfT));
    ComparedRun baseRun = new ComparedRun(base, query);
    ComparedRun headRun = new ComparedRun(head, query);
    this.findings = FindingComparison.of(baseRun, headRun);
    ReportData both = ReportData.of(timedRowsOf(base, head), query);
    CostToRoots costs = new CostToRoots(baseRun, headRun, rules);
    for (Section section : Sections.TIMED) {
      Map<String, Row> before = byId(base, section);
      Map<String, Row> after = byId(head, section);
      for (Row reported : both.page(section).rows()) {
        String id = reported.require(Fields.ID);
        Row was = before.get(id);
        Row is = after.get(id);
        if (was != null || is != null) {
          List<Change> changes = List.of();
          if (was != null && is != null) {
            changes = changes(was, is, costs.chanceOfGrowth(section, was, is));
          }
          String name = reported.get(Fields.NAME, id);
          pairs.add(new Pair(section, id, name, callsOf(was), callsOf(is), changes));
        }
      }
    }
    long figures =
        pairs.stream().flatMap(pair -> pair.changes.stream()).filter(Change::judgeable).count();
    chanceAllowed = FALSE_ALARMS / (double) Math.max(1, figures);
    pairs.sort(Comparator.comparing(this::verdictOn));
  }

  public String toTable(Charset charset) {
    return new ComparisonText(this).plain(charset);
  }

  public String toMarkdown() {
    return new ComparisonText(this).markdown();
  }

  public String toJson() {
    return ComparisonJson.write(this);
  }

  public boolean hasRegression() {
    return count(ChangeResult.WORSE) > 0;
  }

  /** Whether neither side has a row, so that a pass would mean nothing. */
  public boolean isEmpty() {
    return pairs.isEmpty();
  }

  /** Whether any row has enough calls on both sides. */
  boolean hasJudged() {
    return pairs.stream().flatMap(pair -> pair.changes.stream()).anyMatch(Change::judgeable);
  }

  List<FindingChange> findings() {
    return findings;
  }

  Thresholds rules() {
    return rules;
  }

  /** Returns the rows, sorted by verdict and then by total time. */
  List<Pair> pairs() {
    return pairs;
  }

  long count(ChangeResult verdict) {
    return pairs.stream().filter(pair -> verdictOn(pair) == verdict).count();
  }

  ChangeResult verdictOn(Change change) {
    return change.verdict(rules, chanceAllowed);
  }

  ChangeResult verdictOn(Pair pair) {
    if (pair.changes.isEmpty()) {
      return pair.baseCalls == 0 ? ChangeResult.NEW : ChangeResult.VANISHED;
    }
    return pair.changes.stream()
        .filter(Change::judgeable)
        .map(this::verdictOn)
        .min(Comparator.naturalOrder())
        .orElse(ChangeResult.TOO_FEW);
  }

  /** Combines the timed rows of both snapshots, so that short names are unique across them. */
  private static Snapshot timedRowsOf(Snapshot base, Snapshot head) {
    Map<Section, List<Row>> sections = new HashMap<>();
    for (Section section : Sections.TIMED) {
      sections.put(section, section.shape().merge(base.rows(section), head.rows(section)));
    }
    Set<String> signatures = new HashSet<>(base.signatures());
    signatures.addAll(head.signatures());
    return new Snapshot(head.header(), signatures, sections);
  }

  static Map<String, Row> byId(Snapshot snapshot, Section section) {
    Map<String, Row> rows = new HashMap<>();
    for (Row row : snapshot.rows(section)) {
      if (row.get(TimingFields.DURATION) != null) {
        rows.put(row.require(Fields.ID), row);
      }
    }
    return rows;
  }

  private static long callsOf(@Nullable Row row) {
    Histogram durations = row == null ? null : row.get(TimingFields.DURATION);
    return durations == null ? 0 : durations.count();
  }

  private List<Change> changes(Row base, Row head, DoubleSupplier chanceOfCost) {
    Histogram was = base.require(TimingFields.DURATION);
    Histogram is = head.require(TimingFields.DURATION);
    List<Change> changes = new ArrayList<>();
    changes.add(Change.ofMeans(Change.MEAN, Kind.NANOS, was, is, rules));
    Histogram alikeWas = noFinerThan(is, was);
    Histogram alikeIs = noFinerThan(was, is);
    query
        .percentiles()
        .forEach(p -> changes.add(Change.ofPercentiles(p, alikeWas, alikeIs, rules)));
    changes.replaceAll(time -> time.withChanceOfCost(chanceOfCost));

    Histogram baseBytes = base.get(FunctionsSection.ALLOCATION);
    Histogram headBytes = head.get(FunctionsSection.ALLOCATION);
    if (baseBytes != null && headBytes != null) {
      changes.add(Change.ofMeans(Change.ALLOCATION, Kind.BYTES, baseBytes, headBytes, rules));
    }
    Long baseSql = base.get(Sections.SQL.callsField());
    Long headSql = head.get(Sections.SQL.callsField());
    if (baseSql != null && headSql != null) {
      changes.add(Change.ofSql(baseSql, was.count(), headSql, is.count(), rules));
    }
    return changes;
  }

  static Histogram noFinerThan(Histogram other, Histogram histogram) {
    Buckets none = new Buckets.Builder(other.buckets().precision()).build();
    return new Histogram(
        histogram.count(),
        histogram.sum(),
        histogram.min(),
        histogram.max(),
        histogram.sumOfSquares(),
        histogram.buckets().plus(none));
  }
}
