package dev.hotpath.cli;

import dev.hotpath.cli.source.SnapshotParser;
import dev.hotpath.cli.terminal.ProcessContext;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.delivery.AtomicFile;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.Snapshot;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;
import org.jline.terminal.spi.SystemStream;

/** Where a result goes: a file that is replaced whole or not at all, or {@code -} for stdout. */
record OutputFile(Path file, ProcessContext process) {

  static final Path STANDARD = Path.of("-");

  boolean isStandard() {
    return file.equals(STANDARD);
  }

  /** Checks the path before the work starts, so that a long recording is not lost to a typo. */
  void requireWritable() {
    if (isStandard()) {
      return;
    }
    if (Files.isDirectory(file)) {
      throw new CommandException("it is a folder. Give --output a file.").of(file.toString());
    }
    Path existing = file.toAbsolutePath();
    if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS) && Files.isWritable(file)) {
      // The file is replaced by a new one beside it, so its folder must be writable.
      existing = existing.getParent();
    }
    while (existing != null && !Files.exists(existing)) {
      existing = existing.getParent();
    }
    boolean isFileOrFolder =
        existing != null && (Files.exists(file) || Files.isDirectory(existing));
    if (existing == null || !isFileOrFolder || !Files.isWritable(existing)) {
      throw new CommandException("it cannot be written. Check its folder and the permissions.")
          .of(file.toString());
    }
  }

  /** Never writes a file that would be refused when it is read. */
  void write(Snapshot snapshot) {
    String text = ReportRequest.whole(null).render(snapshot);
    try {
      SnapshotParser.read(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)));
    } catch (IOException | CommandException unreadable) {
      throw new CommandException(
          "The result is not saved, because " + unreadable.getMessage(), unreadable);
    }
    write(text);
  }

  void write(String text) {
    if (isStandard()) {
      process.print(text);
      return;
    }
    try {
      AtomicFile.write(file, text);
    } catch (IOException failure) {
      throw notWritten(failure);
    }
  }

  void write(byte[] bytes) {
    if (isStandard()) {
      process.print(bytes);
      return;
    }
    try {
      AtomicFile.write(file, bytes);
    } catch (IOException failure) {
      throw notWritten(failure);
    }
  }

  void requireNoTerminal() {
    if (isStandard() && process.isTerminal().test(SystemStream.Output)) {
      throw new CommandException(
          "This format is binary, so a terminal cannot show it. Add --output stacks.pb.gz.");
    }
  }

  private CommandException notWritten(IOException failure) {
    // The message of a FileSystemException is only the draft's path.
    String reason =
        failure instanceof FileSystemException refused
            ? Objects.requireNonNullElse(refused.getReason(), "its folder takes no new file")
            : failure.getMessage();
    return new CommandException(
            "it could not be written (" + reason + "), and is left as it was.", failure)
        .of(file.toString());
  }
}
