/** Watched locks and their conditions. */
@NullMarked
package dev.hotpath.internal.instrument.lock;

import org.jspecify.annotations.NullMarked;
