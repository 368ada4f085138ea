package dev.hotpath.cli;

import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.command.CheckResults;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description = "Fails on a breached budget, a stuck call, a deadlock or, if asked, a finding.")
final class CheckCommand implements Callable<Integer> {

  private final ProcessContext process;

  @Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description = "Snapshot files, URLs or pid:1234.")
  private List<String> sources = List.of();

  @Option(
      names = "--budget",
      paramLabel = "ROW:METRIC=LIMIT",
      description =
          "Such as OrderService.place:p99=250ms, besides the application's own. Metrics: a percentile, mean, max, error-rate. May be repeated.")
  private List<String> budgets = new ArrayList<>();

  @Option(
      names = "--findings",
      paramLabel = "PERCENT",
      description =
          "Also fail on a finding that is not accepted and loses this much of its roots' time, such as 10%%. With 0, every such finding fails.")
  private @Nullable String findings;

  @Option(
      names = "--startup",
      paramLabel = "TIME",
      description = "Also fail if the application took longer than this to start, such as 20s.")
  private @Nullable Duration startup;

  @Option(names = "--allow-unmatched", description = "Pass although a budget matches no row.")
  private boolean allowUnmatched;

  @Mixin private final SpanOptions span = new SpanOptions();

  @Mixin private final SnapshotLoader loader = new SnapshotLoader();
  @Mixin private final Connection connection = new Connection();

  CheckCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    CheckResults results = new CheckResults(budgets, allowUnmatched, findingPercent());
    Snapshot snapshot = loader.read(connection.sources(process, sources), span.whole(), process);
    results.check(snapshot);
    if (startup != null) {
      results.checkStartup(snapshot, startup);
    }
    process.print(results.text());
    return results.hasFailure() ? Main.FAILED : Main.OK;
  }

  private @Nullable Double findingPercent() {
    if (findings == null) {
      return null;
    }
    double percent = Percentages.parse("findings", findings);
    if (percent > 100) {
      throw CommandException.invalidOption("findings", findings, "Use a percentage from 0 to 100.");
    }
    return percent;
  }
}
