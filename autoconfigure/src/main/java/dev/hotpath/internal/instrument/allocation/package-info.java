/** Samples allocations with the JDK's flight recorder. */
@NullMarked
package dev.hotpath.internal.instrument.allocation;

import org.jspecify.annotations.NullMarked;
