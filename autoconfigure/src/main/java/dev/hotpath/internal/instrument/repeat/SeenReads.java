package dev.hotpath.internal.instrument.repeat;

/** The hashes of the reads that a call of a root has made since it last wrote. */
public final class SeenReads {

  /** This keeps the table of a long job within 64 KB. It starts afresh when it is full. */
  private static final int MOST_READS = 4096;

  private static final long[] NONE = {};

  private long[] slots = NONE;
  private int size;

  /** Returns false if the read has been seen before. */
  public boolean add(long hash) {
    if (hash == ValueHash.UNSEEN) {
      return true;
    }
    if (size > 0 && slots[slotOf(hash)] == hash) {
      return false;
    }
    if (size == MOST_READS) {
      clear();
    }
    if (2 * size >= slots.length) {
      grow();
    }
    slots[slotOf(hash)] = hash;
    size++;
    return true;
  }

  public void clear() {
    slots = NONE;
    size = 0;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[Math.max(8, 4 * old.length)];
    for (long hash : old) {
      if (hash != ValueHash.UNSEEN) {
        slots[slotOf(hash)] = hash;
      }
    }
  }

  private int slotOf(long hash) {
    int slot = (int) hash & (slots.length - 1);
    while (slots[slot] != ValueHash.UNSEEN && slots[slot] != hash) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }
}
