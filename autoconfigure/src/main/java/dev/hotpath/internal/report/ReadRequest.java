package dev.hotpath.internal.report;

import java.util.Collection;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What to read.
 *
 * @param window null for everything since the start or the last reset
 * @param detailed picks the ids that get a row in the {@code calls} section, if that is read
 */
public record ReadRequest(
    Set<Section> sections, @Nullable Window window, Predicate<String> detailed, Interval interval) {

  /**
   * The history subtracts one reading from the next. Samples and slow calls cannot be subtracted,
   * so it asks for those of its current interval alone.
   */
  public enum Interval {
    IGNORE,
    READ,
    /** Reads them, and begins the next interval. */
    END
  }

  public ReadRequest(Set<Section> sections, @Nullable Window window, Predicate<String> detailed) {
    this(sections, window, detailed, Interval.IGNORE);
  }

  public ReadRequest {
    sections = Set.copyOf(sections);
  }

  public static ReadRequest of(Collection<? extends Section> sections, @Nullable Window window) {
    return new ReadRequest(Set.copyOf(sections), window, id -> true);
  }
}
