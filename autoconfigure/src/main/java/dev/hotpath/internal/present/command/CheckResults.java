package dev.hotpath.internal.present.command;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.table.FindingsText;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.AcceptedFindings;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.Budget;
import dev.hotpath.internal.report.section.BudgetResult;
import dev.hotpath.internal.report.section.Budgets;
import dev.hotpath.internal.report.section.BudgetsSection;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.InflightSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.startup.StartupSection;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What {@code check} finds in a snapshot: one line for each budget, stuck call, deadlock and
 * finding.
 */
public final class CheckResults {

  /**
   * A row's name may contain any character, so the metric and the limit are matched from the end.
   */
  private static final Pattern BUDGET =
      Pattern.compile("(?s)(.+)[:.]([pP][0-9.]+|[A-Za-z_-]+)=([^=]+)");

  private final List<Budget> given;

  private final StringBuilder lines = new StringBuilder();
  private final boolean allowUnmatched;
  private final @Nullable Double findingPercent;
  private int findings;
  private int failedFindings;
  private int budgets;
  private int failedBudgets;
  private int stuck;
  private int deadlocks;

  /**
   * Takes budgets in the form ROW:METRIC=LIMIT, which are checked besides the snapshot's own.
   *
   * @param findingPercent the share of its roots' time at which a finding fails, or null to leave
   *     findings out
   */
  public CheckResults(
      List<String> budgets, boolean allowUnmatched, @Nullable Double findingPercent) {
    this.findingPercent = findingPercent;
    this.given = budgets.stream().map(CheckResults::budget).toList();
    this.allowUnmatched = allowUnmatched;
  }

  public void check(Snapshot snapshot) {
    for (Section section : List.of(Sections.BUDGETS, Sections.INFLIGHT, Sections.DEADLOCKS)) {
      if (!snapshot.sections().containsKey(section)) {
        throw lacks(section);
      }
    }
    if (findingPercent != null && !ReportData.canReport(Sections.FINDINGS, snapshot)) {
      throw lacks(Sections.FINDINGS);
    }
    BudgetsSection.verdicts(snapshot).forEach(this::addBudget);
    Budgets.judge(snapshot, given).forEach(this::addBudget);
    ReportData data = ReportData.of(snapshot, Query.everything(Percentile.DEFAULTS));
    data.page(Sections.INFLIGHT).rows().forEach(this::addIfStuck);
    data.page(Sections.DEADLOCKS).rows().forEach(this::addDeadlock);
    if (findingPercent != null) {
      FindingShares shares = new FindingShares(snapshot);
      for (Row finding : data.page(Sections.FINDINGS).rows()) {
        addFinding(finding, shares.percentOf(finding), findingPercent);
      }
    }
  }

  /** Holds Boot's own figure for the start-up to a limit, as one more budget. */
  public void checkStartup(Snapshot snapshot, Duration limit) {
    long ns = StartupSection.durationNs(snapshot.rows(Sections.STARTUP));
    if (ns == 0) {
      throw new CommandException(
          "The snapshot holds no start-up. Check before the first reset, and without a window that begins after the start.");
    }
    boolean fails = ns > limit.toNanos();
    budgets++;
    add(
        fails ? "FAIL" : "ok",
        "The start-up took %s, and its budget is %s."
            .formatted(HumanFormat.time(ns), HumanFormat.time(limit.toNanos())));
    if (fails) {
      failedBudgets++;
      StartupText.costliest(ReportData.of(snapshot, Query.everything(Percentile.DEFAULTS)), 3)
          .forEach(line -> add("", line));
    }
  }

  private static CommandException lacks(Section section) {
    return new CommandException(
        "The snapshot has no section '" + section.name() + "'. Check a whole snapshot.");
  }

  public boolean hasFailure() {
    return failedBudgets + failedFindings + stuck + deadlocks > 0;
  }

  public String text() {
    return lines
        + (hasFailure() ? "Failed: " : "Passed: ")
        + (budgets == 0 ? "no budgets" : failedBudgets + " of " + budgets + " budgets failed")
        + ", "
        + counted(stuck, "stuck call")
        + ", "
        + counted(deadlocks, "deadlock")
        + (findingPercent == null ? "" : ", " + countedFindings())
        + ".\n";
  }

  private String countedFindings() {
    return findings == 0 ? "no findings" : failedFindings + " of " + findings + " findings failed";
  }

  private void addFinding(Row finding, double percent, double limit) {
    // A busy build machine says nothing about the code that is checked on it.
    boolean skipped =
        AcceptedFindings.isAccepted(finding)
            || FindingKind.CPU_STARVED.key().equals(finding.get(FindingsSection.KIND));
    boolean fails = !skipped && percent >= limit;
    findings++;
    add(
        fails ? "FAIL" : skipped ? "skip" : "ok",
        "%s loses %s of its roots' time: %s"
            .formatted(
                finding.require(FindingsSection.KIND),
                HumanFormat.percent(percent),
                FindingsText.message(finding)));
    if (fails) {
      failedFindings++;
      FindingsText.location(finding).ifPresent(line -> add("", line));
      add("", "Remedy: " + finding.require(FindingsSection.REMEDY));
    }
  }

  /** A budget that matches no row fails, or renaming a method would silently disable its budget. */
  private void addBudget(BudgetResult verdict) {
    String mark =
        switch (verdict.state()) {
          case BREACHED -> "FAIL";
          case UNMATCHED -> allowUnmatched ? "skip" : "FAIL";
          case IDLE -> "skip";
          case MET -> "ok";
        };
    budgets++;
    failedBudgets += mark.equals("FAIL") ? 1 : 0;
    add(mark, verdict.message());
  }

  /** Names the innermost stuck calls; their callers are stuck only because of them. */
  private void addIfStuck(Row call) {
    int before = stuck;
    call.get(InflightSection.CHILDREN, List.of()).forEach(this::addIfStuck);
    if (stuck == before && call.get(InflightSection.STUCK, false)) {
      stuck++;
      String thread = call.get(Fields.THREAD);
      Long timeoutNs = call.get(InflightSection.TIMEOUT);
      String awaited = call.get(InflightSection.WAITING_ON);
      add(
          "FAIL",
          "'"
              + call.get(Fields.NAME)
              + "' is stuck: open for "
              + HumanFormat.time(call.get(InflightSection.AGE, 0L))
              + (thread == null ? "" : " on " + thread)
              + (timeoutNs == null ? "" : ", with a timeout of " + HumanFormat.time(timeoutNs))
              + (call.get(InflightSection.NO_TIMEOUT, false) ? ", with no timeout" : "")
              + (awaited == null ? "." : ", waiting on " + awaited + "."));
    }
  }

  private void addDeadlock(Row deadlock) {
    deadlocks++;
    add("FAIL", "Deadlock: " + deadlock.get(Fields.NAME) + ".");
  }

  private void add(String mark, String message) {
    lines.append("%-6s%s\n".formatted(mark, Printable.of(message)));
  }

  private static String counted(int count, String thing) {
    return (count == 0 ? "no" : count) + " " + thing + (count == 1 ? "" : "s");
  }

  private static Budget budget(String text) {
    Matcher parts = BUDGET.matcher(text);
    if (!parts.matches()) {
      throw CommandException.invalidOption(
          "budget", text, "Use ROW:METRIC=LIMIT, such as OrderService.place:p99=250ms.");
    }
    try {
      return Budget.parse(parts.group(1), parts.group(2), parts.group(3));
    } catch (IllegalArgumentException refused) {
      throw CommandException.invalidOption("budget", text, String.valueOf(refused.getMessage()));
    }
  }
}
