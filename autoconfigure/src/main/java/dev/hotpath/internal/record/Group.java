package dev.hotpath.internal.record;

import org.jspecify.annotations.Nullable;

/** The category that a row is listed under. */
public record Group(String name, String description, int priority) {

  /** Null for the empty name, which stands for no category. */
  public static @Nullable Group named(String name) {
    return name.isEmpty() ? null : new Group(name, "", 0);
  }
}
