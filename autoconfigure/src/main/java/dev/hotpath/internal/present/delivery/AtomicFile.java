package dev.hotpath.internal.present.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.format.Content;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;

/** Replaces a file so that readers see the old text or the new, whole, whatever goes wrong. */
public final class AtomicFile {

  private AtomicFile() {}

  public static void write(Path file, String text) throws IOException {
    write(file, out -> out.write(text));
  }

  /**
   * Writes UTF-8, and creates missing folders. A link is followed and permissions are kept. A pipe
   * or a device, such as standard output, is written to and not replaced. A file whose name ends in
   * {@code .gz} is compressed with gzip.
   */
  public static void write(Path file, Content content) throws IOException {
    replace(file, stream -> encode(content, file, stream));
  }

  /** The same for bytes, which are written as they are, whatever the file's name. */
  public static void write(Path file, byte[] bytes) throws IOException {
    replace(file, stream -> stream.write(bytes));
  }

  private interface Bytes {
    void writeTo(OutputStream stream) throws IOException;
  }

  private static void replace(Path file, Bytes bytes) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      try (OutputStream stream = Files.newOutputStream(file, StandardOpenOption.WRITE)) {
        bytes.writeTo(stream);
      }
      return;
    }
    Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
    Path folder = Objects.requireNonNull(target.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    Path temporary = folder.resolve(".hotpath-" + UUID.randomUUID() + ".tmp");
    try {
      try (FileOutputStream stream = new FileOutputStream(Files.createFile(temporary).toFile())) {
        keepPermissions(target, temporary);
        bytes.writeTo(stream);
        // A full disk may show only now. Unlike a channel, this works on an interrupted thread.
        stream.getFD().sync();
      }
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  /** Leaves the stream open. The name is the one that the user gave, even if it is a link. */
  private static void encode(Content content, Path name, OutputStream stream) throws IOException {
    OutputStream keptOpen =
        new BufferedOutputStream(stream) {
          @Override
          public void close() throws IOException {
            flush();
          }
        };
    boolean gzip = name.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
    OutputStream bytes = gzip ? new GZIPOutputStream(keptOpen) : keptOpen;
    try (Writer out = new BufferedWriter(new OutputStreamWriter(bytes, UTF_8))) {
      content.writeTo(out);
    }
  }

  private static void keepPermissions(Path old, Path temporary) throws IOException {
    PosixFileAttributeView view =
        Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
    if (view != null && Files.exists(old)) {
      view.setPermissions(Files.getPosixFilePermissions(old));
    }
  }
}
