package dev.hotpath.cli;

import dev.hotpath.cli.source.Forwarder;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.error.CommandException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "dashboard",
    description = "Lets a browser on this machine open a dashboard that needs a token.")
final class DashboardCommand implements Callable<Integer> {

  private final ProcessContext process;

  @Parameters(paramLabel = "URL", description = "The URL of one instance.")
  private String url = "";

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The port on 127.0.0.1. Default: a free one.")
  private int port;

  @Mixin private final Connection connection = new Connection();

  DashboardCommand(ProcessContext process) {
    this.process = process;
  }

  @Override
  public Integer call() {
    if (port < 0 || port > 65_535) {
      throw CommandException.invalidOption("port", String.valueOf(port), "Use 1 to 65535.");
    }
    Forwarder endpoint = connection.endpoints(process, List.of(url)).sources().get(0).forwarder();
    try (DashboardServer server = new DashboardServer(endpoint, port)) {
      process.printError(
          "Open this URL in a browser, and keep it private. Ctrl-C stops serving it.");
      process.print(server.url() + "\n");
      new CountDownLatch(1).await();
    } catch (IOException unusable) {
      throw new CommandException(
          "Port %d cannot be opened (%s). Choose another --port, or leave it out."
              .formatted(port, unusable.getMessage()),
          unusable);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
    return Main.OK;
  }
}
