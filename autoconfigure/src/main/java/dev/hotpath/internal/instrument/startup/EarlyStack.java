package dev.hotpath.internal.instrument.startup;

import java.util.List;

/**
 * A stack from before Hotpath's first beans.
 *
 * @param frames the innermost first
 * @param takenAt on the system's clock
 * @param nanos the time up to then that it stands for
 */
record EarlyStack(List<StackTraceElement> frames, long takenAt, long nanos) {}
