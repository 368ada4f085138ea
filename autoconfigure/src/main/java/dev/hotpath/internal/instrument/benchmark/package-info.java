/** Runs blocks many times over, for a quick benchmark. */
@NullMarked
package dev.hotpath.internal.instrument.benchmark;

import org.jspecify.annotations.NullMarked;
