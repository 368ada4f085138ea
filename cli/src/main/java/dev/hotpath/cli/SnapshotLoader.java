package dev.hotpath.cli;

import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.Recording;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.cli.terminal.ProgressBar;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.present.snapshot.SnapshotReader;
import dev.hotpath.internal.report.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Makes one snapshot of several sources, and decides what happens if one of them is missing. */
final class SnapshotLoader {

  /** The warnings that say that the figures are not quite what was asked for. */
  private static final Set<String> REPORTED_WARNINGS =
      Set.of(
          Fleet.MISSING,
          SnapshotMerger.REPEATED,
          SnapshotMerger.PARTIAL,
          Recording.PAUSED,
          Recording.RESTARTED,
          SnapshotMerger.CUT,
          SnapshotReader.UNKNOWN_CONTENT);

  @Option(
      names = "--allow-missing",
      description =
          "Go on without a source that fails. It is named on standard error and in the warnings.")
  private boolean allowMissing;

  @Mixin private final Acceptance acceptance = new Acceptance();

  boolean acceptsFindings() {
    return acceptance.isGiven();
  }

  /** Fails on a malformed option, for a command that would otherwise notice it only later. */
  void checkOptions() {
    acceptance.parse();
  }

  Snapshot read(Fleet<SnapshotSource> fleet, ReportRequest request, ProcessContext process) {
    checkOptions();
    return accept(fleet.merge(request, source -> source.read(request)), process);
  }

  /** Lets the recording run, unless it already lacks a source that it needs. */
  Fleet.Merged await(Recording recording, Duration duration, ProcessContext process) {
    requireNoneMissing(recording.missingAtStart());
    if (recording.hasBegun()) {
      ProgressBar.await(duration, process);
    }
    return recording.finish();
  }

  Snapshot accept(Fleet.Merged merged, ProcessContext process) {
    requireNoneMissing(merged.missing());
    Snapshot snapshot = merged.snapshot();
    if (snapshot == null) {
      throw Fleet.Missing.failureOf(merged.missing());
    }
    snapshot.header().warnings().stream()
        .filter(
            warning ->
                REPORTED_WARNINGS.contains(warning.kind()) || ReportRequest.isAboutHistory(warning))
        .forEach(warning -> process.printError(warning.message()));
    return withAcceptedFindings(snapshot);
  }

  Snapshot withAcceptedFindings(Snapshot snapshot) {
    return acceptance.parse().addTo(snapshot);
  }

  void requireNoneMissing(List<Fleet.Missing> missing) {
    if (!missing.isEmpty() && !allowMissing) {
      throw Fleet.Missing.failureOf(missing);
    }
  }
}
