package dev.hotpath.cli.source;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads each instance now and again later, and keeps the difference. */
public final class Recording {

  /** The kind of warning for an instance that was reset or restarted during the recording. */
  public static final String RESTARTED = "source-restarted";

  /** The kind of warning for an instance that was not measuring. */
  public static final String PAUSED = "source-paused";

  /** Allows for the clocks of two machines running at slightly different rates. */
  private static final double CLOCK_TOLERANCE = 1.001;

  private static final ReportRequest WHOLE = ReportRequest.whole(null);

  private final Fleet<Endpoint> fleet;
  private final Map<Endpoint, Snapshot> firstSnapshots = new HashMap<>();
  private final List<Fleet.Missing> missingAtStart;
  private final long began = System.nanoTime();

  public Recording(Fleet<Endpoint> fleet) {
    this(fleet, endpoint -> {});
  }

  /** The action follows each instance's first reading. One that refuses it counts as missing. */
  public Recording(Fleet<Endpoint> fleet, Consumer<Endpoint> action) {
    this.fleet = fleet;
    missingAtStart =
        fleet.ask(
            endpoint -> {
              Snapshot first = endpoint.read(WHOLE);
              action.accept(endpoint);
              return first;
            },
            firstSnapshots::put);
  }

  public List<Fleet.Missing> missingAtStart() {
    return missingAtStart;
  }

  /** Whether any instance answered at the start, so that there is something to wait for. */
  public boolean hasBegun() {
    return !firstSnapshots.isEmpty();
  }

  public Fleet.Merged finish() {
    return fleet.merge(WHOLE, this::sinceStart);
  }

  private Snapshot sinceStart(Endpoint endpoint) {
    Snapshot before = firstSnapshots.get(endpoint);
    if (before == null) {
      throw Fleet.Missing.failureOf(
          missingAtStart.stream().filter(missing -> missing.source().equals(endpoint)).toList());
    }
    Snapshot after = endpoint.read(WHOLE);
    Snapshot recorded = between(endpoint, before, after);
    if (before.header().paused() || after.header().paused()) {
      return warned(recorded, PAUSED, endpoint, "was paused, so calls may be missing.");
    }
    return recorded;
  }

  private Snapshot between(Endpoint endpoint, Snapshot before, Snapshot after) {
    if (after.header().startedAt().equals(before.header().startedAt())) {
      return ReportRequest.timeBetween(before, after);
    }
    if (after.header().elapsedNs() > (System.nanoTime() - began) * CLOCK_TOLERANCE) {
      throw new CommandException(
              "another instance answered at the end. Give each instance's own URL, not that of a"
                  + " load balancer.")
          .of(endpoint.name());
    }
    return warned(
        after,
        RESTARTED,
        endpoint,
        "was reset or restarted during the recording; its calls before "
            + after.header().startedAt()
            + " are missing.");
  }

  private static Snapshot warned(Snapshot snapshot, String kind, Endpoint endpoint, String what) {
    return snapshot.withWarning(
        new ReportWarning(kind, endpoint.name(), endpoint.name() + " " + what));
  }
}
