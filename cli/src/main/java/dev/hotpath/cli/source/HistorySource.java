package dev.hotpath.cli.source;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import java.nio.file.Path;

/** The folder of {@code profiling.history.directory}, read without its application. */
public record HistorySource(String name) implements SnapshotSource {

  @Override
  public Snapshot read(ReportRequest request) {
    try {
      return request.readFolder(Path.of(name));
    } catch (CommandException failure) {
      throw failure.of(name);
    }
  }
}
