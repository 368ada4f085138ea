/** What tells one sort of repeated call from another: their effects, values and origins. */
@NullMarked
package dev.hotpath.internal.instrument.repeat;

import org.jspecify.annotations.NullMarked;
