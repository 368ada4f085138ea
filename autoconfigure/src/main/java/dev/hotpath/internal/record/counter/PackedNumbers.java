package dev.hotpath.internal.record.counter;

import java.util.Arrays;

/** A cursor that reads or appends numbers, each in as few bytes as it needs. */
public final class PackedNumbers {
  private static final int LONGEST_NUMBER = 10;

  byte[] bytes;
  int position;

  public PackedNumbers(byte[] bytes) {
    this.bytes = bytes;
  }

  public boolean hasNext() {
    return position < bytes.length;
  }

  public long next() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte part = bytes[position++];
      value |= (long) (part & 0x7f) << shift;
      if (part >= 0) {
        return value;
      }
    }
  }

  public PackedNumbers add(long value) {
    reserve(LONGEST_NUMBER);
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes[position++] = (byte) (rest | 0x80);
    }
    bytes[position++] = (byte) rest;
    return this;
  }

  /** Returns what has been appended. */
  public byte[] toBytes() {
    return Arrays.copyOf(bytes, position);
  }

  void addBytes(byte[] from, int start, int end) {
    reserve(end - start);
    System.arraycopy(from, start, bytes, position, end - start);
    position += end - start;
  }

  private void reserve(int more) {
    if (position + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (position + more));
    }
  }
}
