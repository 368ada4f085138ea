package dev.hotpath.internal.instrument.flow;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;

/** Measures what is reachable. */
public final class Heap {

  private Heap() {}

  /** As the collector left it, since any thread that allocates afterwards claims megabytes. */
  public static long retainedBytes() {
    long least = Long.MAX_VALUE;
    // The serial collector leaves dead objects in place, except in every fourth collection.
    for (int i = 0; i < 4; i++) {
      System.gc();
      long used = 0;
      for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
        used += pool.getType() == MemoryType.HEAP ? pool.getCollectionUsage().getUsed() : 0;
      }
      least = Math.min(least, used);
    }
    return least;
  }
}
