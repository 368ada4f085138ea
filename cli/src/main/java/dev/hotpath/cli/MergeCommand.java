package dev.hotpath.cli;

import dev.hotpath.cli.terminal.ProcessContext;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "merge", description = "Saves one snapshot of one or many sources.")
final class MergeCommand implements Callable<Integer> {

  private final ProcessContext process;

  @Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description = "Snapshot files, URLs or pid:1234.")
  private List<String> sources = List.of();

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FILE",
      description = "The snapshot to write; - for standard output.")
  private Path file = OutputFile.STANDARD;

  @Mixin private final SpanOptions span = new SpanOptions();

  @Mixin private final SnapshotLoader loader = new SnapshotLoader();
  @Mixin private final Connection connection = new Connection();

  MergeCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    OutputFile output = new OutputFile(file, process);
    output.requireWritable();
    output.write(loader.read(connection.sources(process, sources), span.whole(), process));
    return Main.OK;
  }
}
