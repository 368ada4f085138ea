package dev.hotpath.internal.record;

import org.jspecify.annotations.Nullable;

/** A step that an open call passed at this time of the clock. */
public record Checkpoint(String name, long at, @Nullable String value) {}
