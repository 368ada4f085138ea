/** Measuring by hand: the implementations of {@code Profiler}, with its guards and stopwatches. */
@NullMarked
package dev.hotpath.internal.instrument.manual;

import org.jspecify.annotations.NullMarked;
