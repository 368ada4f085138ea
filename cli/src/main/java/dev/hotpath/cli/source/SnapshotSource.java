package dev.hotpath.cli.source;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;

/** A snapshot file, a history folder, or a running application. */
public sealed interface SnapshotSource permits SnapshotFile, HistorySource, Endpoint {

  /** The path or the URL, without credentials. */
  String name();

  /** Reads what the request needs. A {@link CommandException}'s message begins with the name. */
  Snapshot read(ReportRequest request);
}
