package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.present.snapshot.SnapshotLimits;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;

/** The content of one block of the compact form, unpacked a little at a time. */
final class BlockInput implements AutoCloseable {

  private static final int BUFFER_SIZE = 1 << 15;

  private final DataInputStream file;
  private final Inflater inflater;
  private final byte[] packed = new byte[BUFFER_SIZE];
  private final byte[] bytes = new byte[BUFFER_SIZE];
  private int packedLeft;
  private int position;
  private int size;

  BlockInput(DataInputStream file) throws IOException {
    this.file = file;
    this.packedLeft = file.readInt();
    this.inflater = new Inflater();
  }

  byte peek() throws IOException {
    require(position < size || fill());
    return bytes[position];
  }

  long number() throws IOException {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte part = peek();
      position++;
      number |= (long) (part & 0x7f) << shift;
      if (part >= 0) {
        return number;
      }
    }
  }

  /** Reads a length, and that many bytes. A damaged length must not decide what is allocated. */
  byte[] bytes() throws IOException {
    long length = number();
    require(length >= 0);
    if (length <= size - position) {
      position += (int) length;
      return Arrays.copyOfRange(bytes, position - (int) length, position);
    }
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    while (all.size() < length) {
      require(position < size || fill());
      int part = (int) Math.min(size - position, length - all.size());
      all.write(bytes, position, part);
      position += part;
    }
    return all.toByteArray();
  }

  /** Reading past the end compares the checksum, so nothing is to be believed before this. */
  void requireEnd() throws IOException {
    require(position == size && !fill() && packedLeft == 0);
  }

  private boolean fill() throws IOException {
    position = 0;
    size = 0;
    while (size == 0 && !inflater.finished()) {
      if (inflater.needsInput()) {
        require(packedLeft > 0);
        int length = Math.min(packedLeft, packed.length);
        file.readFully(packed, 0, length);
        packedLeft -= length;
        inflater.setInput(packed, 0, length);
      }
      try {
        size = inflater.inflate(bytes);
      } catch (DataFormatException damaged) {
        throw (ZipException) new ZipException().initCause(damaged);
      }
      require(!inflater.needsDictionary() && inflater.getBytesWritten() <= SnapshotLimits.BYTES);
    }
    return size > 0;
  }

  private static void require(boolean holds) throws ZipException {
    if (!holds) {
      throw new ZipException("the block does not end where it should");
    }
  }

  @Override
  public void close() {
    inflater.end();
  }
}
