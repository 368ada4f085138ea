package dev.hotpath.cli;

import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.Recording;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.report.Snapshot;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "record",
    description = "Saves what happens during a time, without resetting the application.")
final class RecordCommand implements Callable<Integer> {

  private final ProcessContext process;

  @Parameters(
      paramLabel = "URL",
      arity = "1..*",
      description = "A URL or pid:1234 for each instance.")
  private List<String> urls = List.of();

  @Option(
      names = {"-d", "--duration"},
      required = true,
      paramLabel = "TIME",
      description = "Such as 30s or 5m. Ctrl-C saves earlier.")
  private Duration duration = Duration.ZERO;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FILE",
      description = "The snapshot to write; - for standard output.")
  private Path file = OutputFile.STANDARD;

  @Mixin private final SnapshotLoader loader = new SnapshotLoader();
  @Mixin private final Connection connection = new Connection();

  RecordCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    OutputFile output = new OutputFile(file, process);
    output.requireWritable();
    loader.checkOptions();
    Recording recording = new Recording(connection.endpoints(process, urls));
    Fleet.Merged recorded = loader.await(recording, duration, process);
    // A recording cannot be repeated, so it is saved even if one instance is missing.
    Snapshot snapshot = recorded.snapshot();
    if (snapshot != null) {
      output.write(loader.withAcceptedFindings(snapshot));
    }
    loader.accept(recorded, process);
    return Main.OK;
  }
}
