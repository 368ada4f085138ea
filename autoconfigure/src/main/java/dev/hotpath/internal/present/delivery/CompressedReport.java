package dev.hotpath.internal.present.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.format.Content;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.report.Snapshot;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * The bytes of a finished report, compressed in chunks as they are written, and streamed out again
 * one chunk at a time. It is immutable, so readers can share it.
 *
 * <p>Writing straight to a client would let a slow one keep its turn and its far larger snapshot. A
 * temporary file would fail on a read-only file system.
 */
public final class CompressedReport {

  static final int CHUNK_BYTES = 64 * 1024;

  /** A text is copied several times on its way through a logger or a JMX connector. */
  private static final int HEAP_SHARE_OF_A_TEXT = 32;

  private final List<byte[]> chunks;
  private final long length;

  private CompressedReport(List<byte[]> chunks, long length) {
    this.chunks = chunks;
    this.length = length;
  }

  /** The report as a file or an HTTP response holds it. */
  public static CompressedReport of(Options options, Snapshot snapshot) {
    if (!options.format().isBinary()) {
      return of(options.show(snapshot));
    }
    ChunkWriter bytes = new ChunkWriter();
    byte[] binary = options.toBytes(snapshot);
    bytes.write(binary, 0, binary.length);
    return bytes.finish();
  }

  /** The text in UTF-8. */
  public static CompressedReport of(Content text) {
    ChunkWriter bytes = new ChunkWriter();
    try (Writer out = new BufferedWriter(new OutputStreamWriter(bytes, UTF_8))) {
      text.writeTo(out);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return bytes.finish();
  }

  /** The number of bytes before compression. */
  public long length() {
    return length;
  }

  long heldBytes() {
    return chunks.stream().mapToLong(chunk -> chunk.length).sum();
  }

  /** The stream needs no closing. */
  public InputStream open() {
    return new ChunkStream(this::chunk);
  }

  /**
   * The whole text, for a transport that takes nothing else.
   *
   * @throws IllegalStateException if it would take too much of the heap
   */
  public String text() {
    long most = Math.min(Runtime.getRuntime().maxMemory() / HEAP_SHARE_OF_A_TEXT, 1 << 30);
    if (length > most) {
      throw new IllegalStateException(
          ("The report has %s bytes, but one text may have only %s in this heap. Ask for one"
                  + " section or a limit, or read it over HTTP or from a file.")
              .formatted(length, most));
    }
    byte[] bytes = new byte[(int) length];
    try {
      open().readNBytes(bytes, 0, bytes.length);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return new String(bytes, UTF_8);
  }

  /** Past the last chunk, it is empty. */
  byte[] chunk(int index) throws IOException {
    if (index >= chunks.size()) {
      return new byte[0];
    }
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(chunks.get(index)))) {
      return in.readAllBytes();
    }
  }

  private static final class ChunkWriter extends OutputStream {

    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private final List<byte[]> chunks = new ArrayList<>();
    private long length;

    @Override
    public void write(int value) {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) {
      for (int done = 0; done < count; ) {
        int part = Math.min(count - done, CHUNK_BYTES - pending.size());
        pending.write(bytes, offset + done, part);
        done += part;
        if (pending.size() == CHUNK_BYTES) {
          endChunk();
        }
      }
    }

    CompressedReport finish() {
      endChunk();
      return new CompressedReport(List.copyOf(chunks), length);
    }

    private void endChunk() {
      ByteArrayOutputStream chunk = new ByteArrayOutputStream();
      Deflater deflater = new Deflater(Deflater.BEST_SPEED);
      try (OutputStream out = new DeflaterOutputStream(chunk, deflater)) {
        pending.writeTo(out);
      } catch (IOException impossible) {
        throw new UncheckedIOException(impossible);
      } finally {
        deflater.end();
      }
      chunks.add(chunk.toByteArray());
      length += pending.size();
      pending.reset();
    }
  }
}
