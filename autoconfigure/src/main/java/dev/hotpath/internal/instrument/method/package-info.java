/** Measuring by annotation or by {@code profiling.include}: which methods, and the advice. */
@NullMarked
package dev.hotpath.internal.instrument.method;

import org.jspecify.annotations.NullMarked;
