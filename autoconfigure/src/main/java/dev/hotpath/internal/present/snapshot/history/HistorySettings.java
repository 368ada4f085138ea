package dev.hotpath.internal.present.snapshot.history;

import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * The properties of the history.
 *
 * @param release the name of this release, which is asked for once the application has started
 */
public record HistorySettings(
    Path directory,
    Duration interval,
    Duration retention,
    long maxBytes,
    Supplier<String> release) {}
