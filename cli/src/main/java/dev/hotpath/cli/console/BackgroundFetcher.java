package dev.hotpath.cli.console;

import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.AcceptedFindings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fetches what the view needs, on a thread of its own, so that keys work while an instance hangs.
 * The console's thread writes {@code wanted} and {@code tasks}; this one writes the rest.
 */
final class BackgroundFetcher implements AutoCloseable {

  /** What the view needs. */
  record Request(ReportRequest rows, @Nullable ReportRequest details) {}

  /**
   * The answer to a request.
   *
   * @param snapshot the last that any instance gave for it
   * @param details the lines of the chosen row's tables
   * @param missing the instances that did not answer this time
   */
  record Answer(
      Request request,
      @Nullable Snapshot snapshot,
      List<String> details,
      List<Fleet.Missing> missing) {}

  private final Fleet<Endpoint> fleet;
  private final AcceptedFindings accepted;
  private final Duration interval;
  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
  private final Thread thread = new Thread(this::run, "hotpath-fetcher");
  private volatile Request wanted;
  private volatile Answer latest;
  private volatile @Nullable String outcome;
  private volatile @Nullable Throwable fault;

  /** Fails if no instance answers the first request. */
  BackgroundFetcher(
      Fleet<Endpoint> fleet, Request first, AcceptedFindings accepted, Duration interval) {
    this.accepted = accepted;
    this.fleet = fleet;
    this.interval = interval;
    this.wanted = first;
    Fleet.Merged merged = read(first);
    if (merged.snapshot() == null) {
      throw Fleet.Missing.failureOf(merged.missing());
    }
    latest = new Answer(first, merged.snapshot(), List.of(), merged.missing());
  }

  void start() {
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((dead, cause) -> fault = cause);
    thread.start();
  }

  int instances() {
    return fleet.sources().size();
  }

  Answer latest() {
    if (fault != null) {
      throw new IllegalStateException(fault);
    }
    return latest;
  }

  void want(Request request) {
    if (!request.equals(wanted)) {
      wanted = request;
      tasks.add(() -> {});
    }
  }

  /** Changes every instance. The {@link #outcome()} will name those that refused. */
  void change(Consumer<Endpoint> change, String whenDone) {
    tasks.add(
        () -> {
          List<Fleet.Missing> refused =
              fleet.ask(
                  endpoint -> {
                    change.accept(endpoint);
                    return endpoint;
                  },
                  (endpoint, same) -> {});
          outcome = refused.isEmpty() ? whenDone : Fleet.Missing.failureOf(refused).getMessage();
        });
  }

  @Nullable String outcome() {
    return outcome;
  }

  void forgetOutcome() {
    outcome = null;
  }

  private void run() {
    try {
      while (!Thread.currentThread().isInterrupted()) {
        Runnable task = tasks.poll(interval.toMillis(), TimeUnit.MILLISECONDS);
        for (; task != null; task = tasks.poll()) {
          task.run();
        }
        latest = fetch(wanted, latest);
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private Fleet.Merged read(Request request) {
    return fleet.merge(request.rows, endpoint -> accepted.addTo(endpoint.readPart(request.rows)));
  }

  private Answer fetch(Request request, Answer last) {
    Fleet.Merged merged = read(request);
    if (merged.snapshot() == null) {
      return last.request.equals(request)
          ? new Answer(request, last.snapshot, last.details, merged.missing())
          : new Answer(request, null, List.of(), merged.missing());
    }
    List<String> details = new ArrayList<>();
    ReportRequest row = request.details;
    if (row != null) {
      fleet.ask(
          endpoint -> details(endpoint, row),
          (endpoint, text) -> details.addAll(text.lines().toList()));
    }
    return new Answer(request, merged.snapshot(), details, merged.missing());
  }

  /** Returns the row's tables without the headline and warnings, which are shown elsewhere. */
  private String details(Endpoint endpoint, ReportRequest row) {
    try {
      String tables =
          endpoint
              .report(row, row.parameters())
              .replaceFirst("^.*\n\n", "")
              .replaceFirst("(?s)\nWarnings\n- .*", "");
      return (instances() > 1 ? "== " + endpoint.name() + "\n\n" : "") + tables + "\n";
    } catch (CommandException failure) {
      return failure.getMessage() + "\n\n";
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
