package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.report.Section;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The files on disk. It deletes only what has a name that it would give a file itself. */
final class HistoryFolder {

  private static final Pattern TEMPORARY = Pattern.compile("\\.hotpath-[0-9a-f]{16}\\.part");

  private final Path path;

  /**
   * What the folder holds.
   *
   * @param sizes the bytes of each file of ours
   * @param foreign the names of other files, without hidden ones and folders
   * @param temporary files that are being written, or whose writer was killed
   */
  record Contents(Map<HistoryFile, Long> sizes, List<String> foreign, List<Path> temporary) {}

  HistoryFolder(Path path) {
    this.path = path;
  }

  Path path() {
    return path;
  }

  Contents list() throws IOException {
    Contents contents = new Contents(new HashMap<>(), new ArrayList<>(), new ArrayList<>());
    if (Files.notExists(path)) {
      return contents;
    }
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(path)) {
      for (Path entry : entries) {
        add(entry, contents);
      }
    } catch (DirectoryIteratorException failed) {
      throw new IOException(failed.getMessage(), failed);
    }
    return contents;
  }

  private static void add(Path entry, Contents contents) throws IOException {
    BasicFileAttributes attributes;
    try {
      attributes =
          Files.readAttributes(entry, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    } catch (NoSuchFileException deletedMeanwhile) {
      return;
    }
    String name = entry.getFileName().toString();
    HistoryFile file = HistoryFile.parse(name);
    if (file != null && attributes.isRegularFile()) {
      contents.sizes().put(file, attributes.size());
    } else if (TEMPORARY.matcher(name).matches() && attributes.isRegularFile()) {
      contents.temporary().add(entry);
    } else if (!name.startsWith(".") && !attributes.isDirectory()) {
      contents.foreign().add(name);
    }
  }

  StoredSnapshot read(HistoryFile file, Predicate<Section> wanted) throws IOException {
    try (InputStream stream = Files.newInputStream(path.resolve(file.name()))) {
      return CompactReader.read(stream, wanted);
    }
  }

  /** The file appears whole or not at all. Returns its size. */
  long write(HistoryFile file, StoredSnapshot content) throws IOException {
    if (!Files.isDirectory(path)) {
      Files.createDirectories(path, permissions("rwx------"));
    }
    Path temporary = path.resolve(".hotpath-" + randomId() + ".part");
    try {
      Files.createFile(temporary, permissions("rw-------"));
      // Unlike a channel, this stream works on an interrupted thread.
      try (FileOutputStream stream = new FileOutputStream(temporary.toFile())) {
        CompactWriter.write(content, stream);
        stream.getFD().sync();
      }
      long size = Files.size(temporary);
      Files.move(temporary, path.resolve(file.name()), StandardCopyOption.ATOMIC_MOVE);
      return size;
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  void delete(HistoryFile file) throws IOException {
    Files.deleteIfExists(path.resolve(file.name()));
  }

  static String randomId() {
    UUID random = UUID.randomUUID();
    return HexFormat.of()
        .toHexDigits(random.getMostSignificantBits() ^ random.getLeastSignificantBits());
  }

  /** Says what went wrong in a few words. The JDK's own message is often just the path. */
  static String reasonOf(IOException failure) {
    if (failure instanceof AccessDeniedException) {
      return "permission is denied";
    }
    if (failure instanceof FileAlreadyExistsException || failure instanceof NotDirectoryException) {
      return "it is a file, and not a folder";
    }
    String reason =
        failure instanceof FileSystemException known ? known.getReason() : failure.getMessage();
    return reason == null ? failure.getClass().getSimpleName() : reason;
  }

  private FileAttribute<?>[] permissions(String mode) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }
}
