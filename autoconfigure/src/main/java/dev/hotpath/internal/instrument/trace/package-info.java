/** Finds the distributed trace that a call is part of. */
@NullMarked
package dev.hotpath.internal.instrument.trace;

import org.jspecify.annotations.NullMarked;
