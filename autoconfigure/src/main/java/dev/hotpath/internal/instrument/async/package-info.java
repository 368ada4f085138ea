/** Follows futures, publishers and streams from their start to their end. */
@NullMarked
package dev.hotpath.internal.instrument.async;

import org.jspecify.annotations.NullMarked;
