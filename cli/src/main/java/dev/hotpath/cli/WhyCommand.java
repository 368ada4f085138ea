package dev.hotpath.cli;

import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Recording;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "why", description = "Says what to change, and where the slowest roots' time goes.")
final class WhyCommand implements Callable<Integer> {

  private final ProcessContext process;

  @Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description = "Snapshot files, URLs or pid:1234.")
  private List<String> sources = List.of();

  @Option(
      names = "--limit",
      paramLabel = "COUNT",
      description = "Of findings, and of roots. Default: 5; 0 for all.")
  private String limit = "5";

  @Option(
      names = "--filter",
      paramLabel = "TEXT",
      description = "Only the roots whose name holds this, and their findings.")
  private @Nullable String filter;

  @Mixin private final SpanOptions span = new SpanOptions();

  @Option(
      names = "--for",
      paramLabel = "TIME",
      description =
          "Sample densely for this long, up to 5m, and explain that time alone. It needs write access.")
  private @Nullable Duration denseFor;

  @Mixin private final SnapshotLoader loader = new SnapshotLoader();
  @Mixin private final Connection connection = new Connection();

  WhyCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    Map<String, @Nullable String> parameters = span.parameters();
    parameters.put("limit", limit);
    parameters.put("filter", filter);

    ReportRequest request = ReportRequest.parse(parameters, null, process.charset());
    Snapshot snapshot =
        denseFor == null
            ? loader.read(connection.sources(process, sources), request, process)
            : sampleDensely(denseFor);
    process.print(request.renderWhy(snapshot));
    return Main.OK;
  }

  private Snapshot sampleDensely(Duration duration) {
    if (span.isGiven()) {
      throw new CommandException(
          "--for explains the time to come, and --window the time that has passed. Give one of them.");
    }
    if (duration.compareTo(ReportRequest.LONGEST_DENSE_SAMPLING) > 0) {
      throw new CommandException(
          "--for may be at most %sm. For a longer time at the usual rate, use hotpath record."
              .formatted(ReportRequest.LONGEST_DENSE_SAMPLING.toMinutes()));
    }
    for (String source : sources) {
      if (!Endpoint.isUrl(source) && !Endpoint.isPid(source)) {
        throw new CommandException(
                "--for needs a running application. Give a URL or pid:1234, or leave --for out to explain a file.")
            .of(source);
      }
    }
    Recording recording =
        new Recording(
            connection.endpoints(process, sources), endpoint -> endpoint.sampleDensely(duration));
    return loader.accept(loader.await(recording, duration, process), process);
  }
}
