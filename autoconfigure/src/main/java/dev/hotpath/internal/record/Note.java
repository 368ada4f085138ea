package dev.hotpath.internal.record;

import org.jspecify.annotations.Nullable;

/**
 * What is known of a call beyond its times. Most calls have none.
 *
 * @param pausedNs how much longer than its duration the call was open
 * @param departed it ended on another thread, or after its caller
 * @param counts the section's own counters, in the order of its fields
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and not written once it is here.
record Note(
    Edge edge,
    @Nullable String exception,
    boolean cancelled,
    @Nullable String value,
    @Nullable Trace trace,
    long pausedNs,
    boolean departed,
    long @Nullable [] counts) {}
