package dev.hotpath.cli;

import dev.hotpath.cli.console.Console;
import dev.hotpath.cli.terminal.ProcessContext;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "console", description = "Shows one or many instances live. Press ? for the keys.")
final class ConsoleCommand implements Callable<Integer> {

  private final ProcessContext process;

  @Parameters(
      paramLabel = "URL",
      arity = "1..*",
      description = "A URL or pid:1234 for each instance.")
  private List<String> urls = List.of();

  @Option(
      names = "--interval",
      paramLabel = "TIME",
      description = "Between refreshes. Default: 1s.")
  private Duration interval = Duration.ofSeconds(1);

  @Mixin private final Selection selection = new Selection();
  @Mixin private final Acceptance acceptance = new Acceptance();
  @Mixin private final Connection connection = new Connection();

  ConsoleCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() throws IOException {
    Console.run(
        connection.endpoints(process, urls),
        selection.request(),
        acceptance.parse(),
        interval,
        process);
    return Main.OK;
  }
}
