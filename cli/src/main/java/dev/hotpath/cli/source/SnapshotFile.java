package dev.hotpath.cli.source;

import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import java.io.BufferedInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;

/** A saved snapshot; {@code -} is standard input. */
public record SnapshotFile(String name) implements SnapshotSource {

  @Override
  public Snapshot read(ReportRequest request) {

    try (BufferedInputStream stream =
        new BufferedInputStream(name.equals("-") ? System.in : new FileInputStream(name))) {
      Snapshot compact = ReportRequest.readIfCompact(stream);
      Snapshot snapshot = compact != null ? compact : SnapshotParser.read(stream);
      if (!request.matchesWindowOf(snapshot)) {
        throw new CommandException(
            "a file cannot be narrowed to a window. Leave out --window, --from and --to.");
      }
      return snapshot;
    } catch (FileNotFoundException unopened) {
      throw new CommandException(explainOpenFailure(), unopened).of(name);
    } catch (IOException unreadable) {
      throw new CommandException("it cannot be read: " + unreadable.getMessage(), unreadable)
          .of(name);
    } catch (CommandException failure) {
      throw failure.of(name);
    }
  }

  private String explainOpenFailure() {
    File file = new File(name);

    return file.exists()
        ? "permission to read it is denied. Check its permissions."
        : "there is no such file. Give a snapshot file, or a URL that begins with http://.";
  }
}
