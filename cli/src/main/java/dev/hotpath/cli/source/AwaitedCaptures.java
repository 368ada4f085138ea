package dev.hotpath.cli.source;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Asks an application to capture the next calls of a root, and reads those as they end. */
public final class AwaitedCaptures {

  private static final long POLL_MS = 200;
  private static final ReportRequest LIST = ReportRequest.listOfCaptures();

  private final Endpoint endpoint;
  private final String root;
  private final int count;
  private final Set<String> seen = new HashSet<>();

  /** Sends the request. */
  public AwaitedCaptures(Endpoint endpoint, String root, int count) {
    if (count < 1 || count > ReportRequest.MOST_CAPTURES) {
      throw new CommandException(
          "Invalid count '%s'. Use a whole number from 1 to %s."
              .formatted(count, ReportRequest.MOST_CAPTURES));
    }
    this.endpoint = endpoint;
    this.root = root.strip();
    this.count = count;
    Snapshot before;
    try {
      before = endpoint.read(LIST);
    } catch (CommandException failure) {
      // A release without captures says so only when it is asked for one.
      endpoint.readPart(LIST.probe());
      endpoint.capture(this.root, count);
      throw failure;
    }
    if (before.header().paused()) {
      throw new CommandException("it is paused, so no call would be captured. Resume it first.")
          .of(endpoint.name());
    }
    newIdsIn(before);
    endpoint.capture(this.root, count);
  }

  /** Passes on the text of each capture, and returns how many came within the time. */
  public int await(Duration patience, Charset charset, Consumer<String> reader)
      throws InterruptedException {
    long start = System.nanoTime();
    int arrived = 0;
    while (true) {
      for (String id : newIdsIn(endpoint.read(LIST)).stream().limit(count - arrived).toList()) {
        ReportRequest one = ReportRequest.ofCapture(id, charset);
        reader.accept(one.renderCaptures(endpoint.read(one)));
        arrived++;
      }
      if (arrived == count || System.nanoTime() - start >= patience.toNanos()) {
        return arrived;
      }
      Thread.sleep(POLL_MS);
    }
  }

  /** Such as {@code the next 3 calls of any root}. */
  public String describe() {
    return "the next %s of %s"
        .formatted(
            count == 1 ? "call" : count + " calls",
            root.equals(ReportRequest.ANY_ROOT) ? "any root" : root);
  }

  /** The oldest first, and without the slow calls that were captured by themselves. */
  private List<String> newIdsIn(Snapshot list) {
    List<String> ids = new ArrayList<>();
    for (String id : ReportRequest.requestedCapturesIn(list, root)) {
      if (seen.add(id)) {
        ids.add(0, id);
      }
    }
    return ids;
  }
}
