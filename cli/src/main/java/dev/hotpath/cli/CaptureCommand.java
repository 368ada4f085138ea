package dev.hotpath.cli;

import dev.hotpath.cli.source.AwaitedCaptures;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "capture",
    description =
        "Waits for the next calls of a root, and prints what each did. It needs write access.")
final class CaptureCommand implements Callable<Integer> {

  private final ProcessContext process;

  @Parameters(paramLabel = "SOURCE", description = "A URL or pid:1234.")
  private String source = "";

  @Option(
      names = "--root",
      paramLabel = "NAME",
      description = "Such as 'GET /orders/{id}'. Default: any root.")
  private String root = ReportRequest.ANY_ROOT;

  @Option(
      names = "--count",
      paramLabel = "N",
      description = "How many calls, up to 100. Default: 1.")
  private int count = 1;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description =
          "How long to wait for them. Default: 5m, after which the application stops waiting too.")
  private Duration patience = ReportRequest.LONGEST_WAIT_FOR_CAPTURE;

  @Mixin private final Connection connection = new Connection();

  CaptureCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() throws InterruptedException {
    AwaitedCaptures captures =
        new AwaitedCaptures(
            connection.endpoints(process, List.of(source)).sources().get(0), root, count);
    process.printError("Waiting for " + captures.describe() + ". Use the application now.");
    int arrived =
        captures.await(
            patience, process.charset(), text -> process.print(count > 1 ? text + "\n" : text));
    if (arrived < count) {
      throw new CommandException(
          "%s of %s calls came in time. Use the application while the command waits, or raise --wait."
              .formatted(arrived, count));
    }
    return Main.OK;
  }
}
