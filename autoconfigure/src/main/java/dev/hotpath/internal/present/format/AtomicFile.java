package dev.hotpath.internal.present.format;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.Objects;
import java.util.UUID;

/** Replaces a file so that readers see the old text or the new, whole, whatever goes wrong. */
public final class AtomicFile {

  private AtomicFile() {}

  /**
   * Writes UTF-8, and creates missing folders. A link is followed and permissions are kept. A pipe
   * or a device, such as standard output, is written to and not replaced.
   */
  public static void write(Path file, Content content) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      try (Writer out = writer(Files.newOutputStream(file, StandardOpenOption.WRITE))) {
        content.writeTo(out);
      }
      return;
    }
    Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
    Path folder = Objects.requireNonNull(target.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    Path draft = folder.resolve(".hotpath-" + UUID.randomUUID() + ".tmp");
    try {
      try (FileOutputStream stream = new FileOutputStream(Files.createFile(draft).toFile())) {
        keepPermissions(target, draft);
        Writer out = writer(stream);
        content.writeTo(out);
        out.flush();
        // A full disk may show only now. Unlike a channel, this works on an interrupted thread.
        stream.getFD().sync();
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static Writer writer(OutputStream stream) {
    return new BufferedWriter(new OutputStreamWriter(stream, UTF_8));
  }

  private static void keepPermissions(Path old, Path draft) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
    if (view != null && Files.exists(old)) {
      view.setPermissions(Files.getPosixFilePermissions(old));
    }
  }
}
