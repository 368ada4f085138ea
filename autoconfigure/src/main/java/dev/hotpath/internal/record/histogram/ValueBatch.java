package dev.hotpath.internal.record.histogram;

/**
 * The values that one drain adds to one histogram. Most equal values are counted together, which
 * helps because short calls and allocation sizes often repeat.
 */
public final class ValueBatch {

  private static final int HINTS = 256;

  final long[] values;
  final short[] times;
  int size;
  private int repeats;

  private long anyBits;

  /** A value's likely index, by its low bits. It is checked before use, so it is never cleared. */
  private final byte[] hints = new byte[HINTS];

  /** The capacity is at most 256, since a hint is one byte. */
  public ValueBatch(int capacity) {
    values = new long[capacity];
    times = new short[capacity];
  }

  public boolean isEmpty() {
    return size == 0;
  }

  int count() {
    return size + repeats;
  }

  /** No value is larger than this, which is the bitwise OR of them all. */
  public long upperBound() {
    return anyBits;
  }

  public void clear() {
    size = repeats = 0;
    anyBits = 0;
  }

  public void add(long value) {
    int hint = (int) value & (HINTS - 1);
    int at = hints[hint] & 0xff;
    // The product of a huge value and its count could overflow.
    if (at < size && values[at] == value && value >>> 54 == 0) {
      times[at]++;
      repeats++;
    } else {
      hints[hint] = (byte) size;
      anyBits |= value;
      values[size] = value;
      times[size++] = 1;
    }
  }
}
