package dev.hotpath.cli.source;

import dev.hotpath.cli.snapshot.Difference;
import dev.hotpath.cli.terminal.Failure;
import dev.hotpath.internal.report.Envelope;
import dev.hotpath.internal.report.Notice;
import dev.hotpath.internal.report.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads each instance now and again later, and keeps the difference. It changes none of them. */
public final class Recording {

  /** The kind of warning for an instance that began anew while it was recorded. */
  public static final String RESTARTED = "source-restarted";

  /** For clocks on two machines that do not run at quite the same rate. */
  private static final double CLOCK_TOLERANCE = 1.001;

  private final Fleet<Endpoint> fleet;
  private final Map<Endpoint, Snapshot> beginnings = new HashMap<>();
  private final List<Fleet.Missing> missingAtStart;
  private final long began = System.nanoTime();

  public Recording(Fleet<Endpoint> fleet) {
    this.fleet = fleet;
    missingAtStart = fleet.ask(endpoint -> endpoint.read(null, null), beginnings::put);
  }

  public List<Fleet.Missing> missingAtStart() {
    return missingAtStart;
  }

  public Fleet.Merged finish() {
    return fleet.merge(this::sinceBeginning);
  }

  private Snapshot sinceBeginning(Endpoint endpoint) {
    Snapshot before = beginnings.get(endpoint);
    if (before == null) {
      throw Fleet.Missing.failureOf(
          missingAtStart.stream().filter(missing -> missing.source().equals(endpoint)).toList());
    }
    Snapshot after = endpoint.read(null, null);
    if (after.envelope().startedAt().equals(before.envelope().startedAt())) {
      return Difference.between(before, after);
    }
    if (after.envelope().elapsedNs() > (System.nanoTime() - began) * CLOCK_TOLERANCE) {
      throw new Failure(
              "another instance answered at the end. Give each instance's own URL, not that of a"
                  + " load balancer.")
          .of(endpoint.name());
    }
    return withRestartWarning(endpoint, after);
  }

  private static Snapshot withRestartWarning(Endpoint endpoint, Snapshot snapshot) {
    Envelope envelope = snapshot.envelope();
    List<Notice> warnings = new ArrayList<>(envelope.warnings());
    warnings.add(
        new Notice(
            RESTARTED,
            endpoint.name(),
            endpoint.name()
                + " was reset or restarted during the recording; its calls before "
                + envelope.startedAt()
                + " are missing."));
    return new Snapshot(
        new Envelope(
            envelope.application(),
            envelope.startedAt(),
            envelope.elapsedNs(),
            envelope.paused(),
            envelope.window(),
            envelope.spanNs(),
            warnings),
        snapshot.signatures(),
        snapshot.sections());
  }
}
