/** Figures kept as numbered counters in arrays of primitives, so that they make no garbage. */
@NullMarked
package dev.hotpath.internal.record.counter;

import org.jspecify.annotations.NullMarked;
