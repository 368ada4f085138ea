package dev.hotpath.internal.present.delivery;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Reads numbered chunks in turn, until one is empty. It holds only the current one. */
class ChunkStream extends InputStream {

  interface Chunks {
    byte[] get(int index) throws IOException;
  }

  private final Chunks chunks;
  private ByteBuffer current = ByteBuffer.allocate(0);
  private int next;

  ChunkStream(Chunks chunks) {
    this.chunks = chunks;
  }

  @Override
  public int read() throws IOException {
    return hasMore() ? Byte.toUnsignedInt(current.get()) : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (length > 0 && !hasMore()) {
      return -1;
    }
    int count = Math.min(length, current.remaining());
    current.get(bytes, offset, count);
    return count;
  }

  private boolean hasMore() throws IOException {
    if (!current.hasRemaining()) {
      current = ByteBuffer.wrap(chunks.get(next++));
    }
    return current.hasRemaining();
  }
}
