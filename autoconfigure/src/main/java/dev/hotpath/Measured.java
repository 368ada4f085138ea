package dev.hotpath;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a block gave, and how long it took.
 *
 * @param <T> the value's type
 * @param value what the block returned
 * @param duration the time from its start to its end
 */
public record Measured<T extends @Nullable Object>(T value, Duration duration) {}
