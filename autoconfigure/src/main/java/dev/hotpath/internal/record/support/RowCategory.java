package dev.hotpath.internal.record.support;

import org.jspecify.annotations.Nullable;

/** The category that a row is listed under. */
public record RowCategory(String name, String description, int priority) {

  /** Null for the empty name, which stands for no category. */
  public static @Nullable RowCategory named(String name) {
    return name.isEmpty() ? null : new RowCategory(name, "", 0);
  }
}
