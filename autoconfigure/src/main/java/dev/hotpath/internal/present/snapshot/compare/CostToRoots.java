package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Whether a slower statement, remote call or transaction makes its roots slower. Only roots that
 * both runs have count, each with the calls of the base, so that another mix of traffic is no
 * change.
 */
final class CostToRoots {

  private final ComparedRun base;
  private final ComparedRun head;
  private final Thresholds rules;

  /** A figure of the roots in each run, both for the base's traffic. */
  private record Totals(double base, double head) {}

  CostToRoots(ComparedRun base, ComparedRun head, Thresholds rules) {
    this.base = base;
    this.head = head;
    this.rules = rules;
  }

  /**
   * The probability that noise alone made the row cost its roots as much more as it does. It is 1
   * if the row costs them no more, and 0 if the row is to be judged by its own figures alone.
   */
  DoubleSupplier chanceOfGrowth(Section section, Row was, Row is) {
    if (!(section instanceof OutgoingSection) && !section.equals(Sections.TRANSACTIONS)) {
      return () -> 0;
    }
    Histogram before = was.require(TimingFields.DURATION);
    Histogram after = is.require(TimingFields.DURATION);
    Map<String, Row> baseLinks = ComparedRun.byRoot(was);
    Map<String, Row> headLinks = ComparedRun.byRoot(is);
    Predicate<String> makesIt = id -> baseLinks.containsKey(id) || headLinks.containsKey(id);
    Totals time = totals(makesIt, baseLinks::get, headLinks::get, Fields.TOTAL);
    boolean hasRoots = time.base() > 0;
    Totals cost = hasRoots ? time : overAllRoots((double) before.sum(), (double) after.sum());
    if (cost == null) {
      return () -> 0;
    }
    boolean usesDatabase = section.equals(Sections.SQL) || section.equals(Sections.TRANSACTIONS);
    if (usesDatabase && isSmallPriceOfFewerStatements(hasRoots ? makesIt : id -> true, cost)) {
      return () -> 1;
    }
    if (!hasRoots && !(section instanceof OutgoingSection && isMostlyGone(before, after))) {
      return () -> 0;
    }
    double growth = cost.head() / cost.base();
    return () -> growth <= 1 ? 1 : rules.significance().ofGrowth(before, after, growth);
  }

  /**
   * The statements that remain after an N+1 is fixed are slower each, because the database and the
   * driver are colder. That is no regression while it is small beside what the fix saved.
   */
  private boolean isSmallPriceOfFewerStatements(Predicate<String> roots, Totals cost) {
    Totals count = totals(roots, routeIn(base), routeIn(head), Sections.SQL.callsField());
    Totals time = totals(roots, routeIn(base), routeIn(head), Sections.SQL.nanosField());
    double savedNs = time.base() - time.head();
    return count.head() < count.base() / 2
        && savedNs > 0
        && 100 * (cost.head() - cost.base()) <= rules.thresholdPercent() * savedNs;
  }

  /**
   * A call that no root is known to make may not follow the traffic, so only a large fall counts.
   */
  private boolean isMostlyGone(Histogram before, Histogram after) {
    Totals count = overAllRoots((double) before.count(), (double) after.count());
    return count != null && count.head() < count.base() / 2;
  }

  private @Nullable Totals overAllRoots(double before, double after) {
    double ratio = rootCalls(base) / rootCalls(head);
    return ratio > 0 && Double.isFinite(ratio) ? new Totals(before, after * ratio) : null;
  }

  private Totals totals(
      Predicate<String> roots,
      Function<String, @Nullable Row> inBase,
      Function<String, @Nullable Row> inHead,
      Field<Long> figure) {
    double before = 0;
    double after = 0;
    for (RootProfile root : base.roots().values()) {
      RootProfile same = head.roots().get(root.id());
      if (same != null && roots.test(root.id())) {
        before += ComparedRun.amount(inBase.apply(root.id()), figure);
        after +=
            ComparedRun.amount(inHead.apply(root.id()), figure)
                * (double) root.calls()
                / (double) same.calls();
      }
    }
    return new Totals(before, after);
  }

  private static Function<String, @Nullable Row> routeIn(ComparedRun run) {
    return id -> Objects.requireNonNull(run.roots().get(id)).route();
  }

  private static double rootCalls(ComparedRun run) {
    return run.roots().values().stream()
        .filter(root -> root.route() != null && !root.id().equals(RoutesSection.START_UP))
        .mapToDouble(root -> (double) root.calls())
        .sum();
  }
}
