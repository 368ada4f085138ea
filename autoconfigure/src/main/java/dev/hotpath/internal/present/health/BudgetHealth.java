package dev.hotpath.internal.present.health;

import dev.hotpath.internal.report.BudgetsSection;
import dev.hotpath.internal.report.Figures;
import dev.hotpath.internal.report.Scope;
import dev.hotpath.internal.report.Sections;
import dev.hotpath.internal.report.Verdict;
import dev.hotpath.internal.report.Window;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Judges the budgets over a recent window, so that health recovers when the application does. */
public final class BudgetHealth {

  private final Figures figures;
  private final Window window;
  private final String breachStatus;

  public BudgetHealth(Figures figures, Window window, String breachStatus) {
    this.figures = figures;
    this.window = window;
    this.breachStatus = breachStatus;
  }

  record Result(String status, Map<String, Object> details) {}

  Result check() {
    List<Verdict> verdicts =
        BudgetsSection.verdicts(figures.read(Scope.of(List.of(Sections.BUDGETS), window)));
    List<String> breached = messages(verdicts, Verdict.State.BREACHED);
    Map<String, Object> details = new LinkedHashMap<>();
    details.put("window", window.key());
    details.put("met", messages(verdicts, Verdict.State.MET).size());
    details.put("breached", breached);
    details.put("unmatched", messages(verdicts, Verdict.State.UNMATCHED));
    return new Result(breached.isEmpty() ? "UP" : breachStatus, details);
  }

  private static List<String> messages(List<Verdict> verdicts, Verdict.State state) {
    return verdicts.stream().filter(v -> v.state() == state).map(Verdict::message).toList();
  }
}
