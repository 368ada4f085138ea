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
public record Scope(Set<Section> sections, @Nullable Window window, Predicate<String> detailed) {

  public Scope {
    sections = Set.copyOf(sections);
  }

  public static Scope of(Collection<? extends Section> sections, @Nullable Window window) {
    return new Scope(Set.copyOf(sections), window, id -> true);
  }
}
