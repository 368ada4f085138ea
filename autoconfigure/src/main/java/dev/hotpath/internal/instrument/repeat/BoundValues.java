package dev.hotpath.internal.instrument.repeat;

import java.util.Arrays;

/** The hashes of a prepared statement's current parameters. They end with that statement. */
public final class BoundValues {

  private static final int MOST_PARAMETERS = 2048;

  private long[] hashes = new long[4];

  /** The index starts at 1, as in JDBC. */
  public void set(int index, long hash) {
    if (index > hashes.length && index <= MOST_PARAMETERS) {
      hashes = Arrays.copyOf(hashes, Math.max(index, 4 * hashes.length));
    }
    if (index > 0 && index <= hashes.length) {
      hashes[index - 1] = hash;
    }
  }

  public void clear() {
    Arrays.fill(hashes, ValueHash.UNSEEN);
  }

  long get(int fromZero) {
    return fromZero < hashes.length ? hashes[fromZero] : ValueHash.UNSEEN;
  }
}
