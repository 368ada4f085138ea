package dev.hotpath.cli;

import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.snapshot.compare.Changes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "changes",
    description =
        "Says what got slower or faster in a history, and why: with the latest release, or at an instant.")
final class ChangesCommand implements Callable<Integer> {

  private enum ChangesFormat {
    TABLE,
    JSON
  }

  private final ProcessContext process;

  @Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description = "History folders, or applications that keep one.")
  private List<String> sources = List.of();

  @Option(
      names = "--at",
      paramLabel = "INSTANT",
      description = "Compare the time after this with the time before. --window limits each.")
  private @Nullable String at;

  @Option(names = "--format", paramLabel = "FORMAT", description = "table (default) or json.")
  private ChangesFormat format = ChangesFormat.TABLE;

  @Option(
      names = "--filter",
      paramLabel = "TEXT",
      description = "Only roots whose name holds this.")
  private @Nullable String filter;

  @Option(names = "--threshold", paramLabel = "PERCENT", description = "Default: 20%%.")
  private String threshold = String.valueOf(CompareCommand.DEFAULT_THRESHOLD);

  @Option(
      names = "--min-calls",
      paramLabel = "CALLS",
      description = "A root with fewer on either side is not judged. Default: 30.")
  private long minCalls = CompareCommand.DEFAULT_MIN_CALLS;

  @Mixin private final SpanOptions span = new SpanOptions();
  @Mixin private final SnapshotLoader loader = new SnapshotLoader();
  @Mixin private final Connection connection = new Connection();

  ChangesCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    double percent = Percentages.parse("threshold", threshold);
    CompareCommand.checkMinCalls(minCalls);
    Map<String, @Nullable String> parameters = span.parameters();
    parameters.put("at", at);
    parameters.put("filter", filter);
    Fleet<SnapshotSource> fleet = connection.sources(process, sources);
    Changes changes =
        Changes.read(
            request -> loader.read(fleet, request, process),
            parameters,
            percent,
            minCalls,
            CompareCommand::tailOfT);
    process.print(
        format == ChangesFormat.JSON ? changes.toJson() : changes.toText(process.charset()));
    return Main.OK;
  }
}
