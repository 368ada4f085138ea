package dev.hotpath.test;

import dev.hotpath.FindingRow;
import dev.hotpath.OutgoingRow;
import dev.hotpath.Report;
import dev.hotpath.Timing;
import dev.hotpath.Warning;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.Budgets;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractAssert;

/** Assertions on a whole report, which also lead to assertions on its rows. */
public final class ReportAssert extends AbstractAssert<ReportAssert, Report> {

  private static final Set<String> NO_STATEMENTS =
      Set.of("<commit>", "<rollback>", "<connection wait>", "<start-up>");
  private static final int MOST_LISTED = 20;

  /** A test must not fail on a cost so small that a cold JVM or a busy machine could cause it. */
  private static final long LEAST_LOST_NS = 100_000_000;

  ReportAssert(Report report) {
    super(report, ReportAssert.class);
    isNotNull();
  }

  /** Returns assertions on the function with this id or name. Fails if it was not called. */
  public FunctionAssert function(String idOrName) {
    return new FunctionAssert(find("function", actual.functions(), idOrName));
  }

  /** Returns assertions on the route with this name, such as {@code GET /orders/{id}}. */
  public RouteAssert route(String name) {
    return new RouteAssert(find("route", actual.routes(), name));
  }

  /** Verifies that exactly this many statements and batches ran. Commits do not count. */
  public ReportAssert hasSqlCount(long expected) {
    return checkSql(count -> count == expected, Long.toString(expected));
  }

  /** Verifies that at most this many statements and batches ran. Commits do not count. */
  public ReportAssert hasSqlCountAtMost(long most) {
    return checkSql(count -> count <= most, "at most " + most);
  }

  /** Verifies that all statements together read or changed at most this many rows. */
  public ReportAssert hasSqlRowsAtMost(long most) {
    ToLongFunction<OutgoingRow> rowsOf = row -> Objects.requireNonNullElse(row.rows(), 0L);
    long rows = statements().stream().mapToLong(rowsOf).sum();
    if (rows > most) {
      List<String> largestFirst =
          statements().stream()
              .sorted(Comparator.comparingLong(rowsOf).reversed())
              .map(row -> Objects.toString(row.rows(), "?") + " rows in " + describe(row))
              .toList();
      throw failure(
          "Expected at most %s rows to be read or changed, but found %s:%s",
          most, rows, lines(largestFirst));
    }
    return this;
  }

  /**
   * Verifies that there is no finding of this kind, such as {@code n-plus-one}. An accepted finding
   * does not count. Neither does one that loses less than 100 ms in all, unless its kind is {@code
   * idle-connection} or {@code remote-call-in-transaction}. The kind {@code n-plus-one} also covers
   * a {@code repeated-call} or {@code unbatched-writes} that reaches the repeat threshold.
   */
  public ReportAssert hasNoFinding(String kind) {
    // A misspelt kind would otherwise pass for ever.
    if (!FindingsSection.KINDS.contains(kind)) {
      throw new IllegalArgumentException(
          "Unknown kind of finding '%s'. Use one of %s.".formatted(kind, FindingsSection.KINDS));
    }
    boolean isRisk =
        Stream.of(FindingKind.values())
            .anyMatch(known -> known.isRisk() && known.key().equals(kind));
    List<String> found =
        actual.findings().stream()
            .filter(
                finding ->
                    finding.kind().equals(kind)
                        || (kind.equals(FindingKind.N_PLUS_ONE.key())
                            && finding.reachesRepeatThreshold()))
            .filter(finding -> !finding.accepted())
            .filter(finding -> finding.lostNs() >= LEAST_LOST_NS || isRisk)
            .map(ReportAssert::describe)
            .toList();
    if (!found.isEmpty()) {
      throw failure(
          "Expected no finding of the kind '%s', but found:%s%nThese statements ran:%s",
          kind, lines(found), list(statements()));
    }
    return this;
  }

  /** Verifies that no row is over a limit set in {@code profiling.budgets}. */
  public ReportAssert breachesNoBudget() {
    List<String> breaches =
        actual.warnings().stream()
            .filter(warning -> warning.kind().equals(Budgets.BREACHED))
            .map(Warning::message)
            .toList();
    if (!breaches.isEmpty()) {
      throw failure("Expected no budget to be breached, but:%s", lines(breaches));
    }
    return this;
  }

  private ReportAssert checkSql(Predicate<Long> isRight, String expected) {
    List<OutgoingRow> statements = statements();
    long count = statements.stream().mapToLong(Timing::calls).sum();
    if (!isRight.test(count)) {
      throw failure("Expected %s SQL statements, but %s ran:%s", expected, count, list(statements));
    }
    return this;
  }

  private <T extends Timing> T find(String kind, List<T> rows, String name) {
    return rows.stream()
        .filter(row -> row.id().equals(name) || row.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> failure("Expected calls of the %s '%s', but found:%s", kind, name, list(rows)));
  }

  private static String list(List<? extends Timing> rows) {
    return lines(
        rows.stream()
            .sorted((left, right) -> Long.compare(right.calls(), left.calls()))
            .map(ReportAssert::describe)
            .toList());
  }

  private List<OutgoingRow> statements() {
    return actual.sql().stream().filter(row -> !NO_STATEMENTS.contains(row.id())).toList();
  }

  private static String describe(Timing row) {
    String location = row instanceof OutgoingRow call ? call.location() : null;
    return row.calls() + " x " + row.name() + (location == null ? "" : ", first at " + location);
  }

  private static String describe(FindingRow finding) {
    String location = finding.location();
    boolean named = location == null || finding.message().contains(location);
    return finding.message() + (named ? " " : " See " + location + ". ") + finding.remedy();
  }

  private static String lines(List<String> lines) {
    if (lines.isEmpty()) {
      return " none";
    }
    int more = lines.size() - MOST_LISTED;
    return lines.stream()
        .limit(MOST_LISTED)
        .map(line -> "\n  " + Printable.of(line))
        .collect(Collectors.joining("", "", more > 0 ? "\n  and " + more + " more" : ""));
  }
}
