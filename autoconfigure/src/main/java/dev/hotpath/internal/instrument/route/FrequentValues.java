package dev.hotpath.internal.instrument.route;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A bounded set that admits the values which are seen often. Candidates are counted by the method
 * of Misra and Gries, so a flood of rare ones neither fills the memory nor hides a busy one. The
 * second half of the set is kept for values that make up 1% of the latest sightings.
 */
final class FrequentValues {

  /** How often a value must be seen to count as frequent. */
  static final int MANY = 50;

  private static final int MOST_CANDIDATES = 256;
  private static final int LATEST = 100 * MANY;

  private final int capacity;
  private final int timesWhileRoomy;
  private final Set<String> admitted = ConcurrentHashMap.newKeySet();
  private final Map<String, Integer> candidates = new HashMap<>();
  private int sightings;

  /**
   * @param timesWhileRoomy how often a value must be seen while the set is under half full
   */
  FrequentValues(int capacity, int timesWhileRoomy) {
    this.capacity = capacity;
    this.timesWhileRoomy = timesWhileRoomy;
  }

  boolean contains(String value) {
    return admitted.contains(value);
  }

  /** Counts a sighting, and returns whether the value is in the set now. */
  boolean add(String value) {
    return contains(value) || (admitted.size() < capacity && count(value));
  }

  private synchronized boolean count(String value) {
    boolean roomy = admitted.size() < capacity / 2;
    if (!roomy && ++sightings >= LATEST) {
      sightings = 0;
      candidates.clear();
    }
    if (candidates.merge(value, 1, Integer::sum) >= (roomy ? timesWhileRoomy : MANY)) {
      candidates.remove(value);
      admitted.add(value);
    } else if (candidates.size() > MOST_CANDIDATES) {
      candidates.replaceAll((candidate, times) -> times - 1);
      candidates.values().removeIf(times -> times == 0);
    }
    return contains(value);
  }
}
