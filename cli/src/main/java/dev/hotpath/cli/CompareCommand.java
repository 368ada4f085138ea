package dev.hotpath.cli;

import dev.hotpath.cli.terminal.Colours;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.snapshot.compare.Comparison;
import dev.hotpath.internal.report.Snapshot;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.commons.statistics.distribution.TDistribution;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "compare",
    description =
        "Shows what got slower or faster. Fails if a change passes both the threshold and the noise.")
final class CompareCommand implements Callable<Integer> {

  private enum ComparisonFormat {
    TABLE,
    MARKDOWN,
    JSON
  }

  static final int DEFAULT_THRESHOLD = 20;
  static final int DEFAULT_MIN_CALLS = 30;

  private final ProcessContext process;

  @CommandLine.Parameters(index = "0", paramLabel = "BASE", description = "The source before.")
  private String base = "";

  @CommandLine.Parameters(index = "1", paramLabel = "HEAD", description = "The source after.")
  private String head = "";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "table (default), markdown or json.")
  private ComparisonFormat format = ComparisonFormat.TABLE;

  @Option(names = "--threshold", paramLabel = "PERCENT", description = "Default: 20%%.")
  private String threshold = String.valueOf(DEFAULT_THRESHOLD);

  @Option(
      names = "--min-calls",
      paramLabel = "CALLS",
      description = "A row with fewer on either side is not judged. Default: 30.")
  private long minCalls = DEFAULT_MIN_CALLS;

  @Mixin private final Selection selection = new Selection();
  @Mixin private final Acceptance acceptance = new Acceptance();
  @Mixin private final Connection connection = new Connection();

  CompareCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    double percent = Percentages.parse("threshold", threshold);
    checkMinCalls(minCalls);
    ReportRequest request = selection.request();
    Comparison comparison =
        compare(read(base, request), read(head, request), request, percent, minCalls);
    boolean painted = format == ComparisonFormat.TABLE && process.printsColour();
    String text =
        switch (format) {
          case TABLE -> comparison.toTable(process.charset());
          case MARKDOWN -> comparison.toMarkdown();
          case JSON -> comparison.toJson();
        };
    process.print(new Colours(painted).paint(text));
    return comparison.hasRegression() ? Main.FAILED : Main.OK;
  }

  static Comparison compare(
      Snapshot base, Snapshot head, ReportRequest request, double percent, long minCalls) {
    Comparison comparison =
        new Comparison(base, head, request, percent, minCalls, CompareCommand::tailOfT);
    if (comparison.isEmpty()) {
      throw new CommandException(
          "Neither side has a row to compare. Check the filter, and that measured calls were made.");
    }
    return comparison;
  }

  private Snapshot read(String source, ReportRequest request) {
    return acceptance
        .parse()
        .addTo(
            new SnapshotLoader()
                .read(connection.sources(process, List.of(source)), request, process));
  }

  static void checkMinCalls(long minCalls) {
    if (minCalls < 2) {
      throw CommandException.invalidOption("min-calls", String.valueOf(minCalls), "Use 2 or more.");
    }
  }

  static double tailOfT(double degreesOfFreedom, double t) {
    return TDistribution.of(degreesOfFreedom).survivalProbability(t);
  }
}
