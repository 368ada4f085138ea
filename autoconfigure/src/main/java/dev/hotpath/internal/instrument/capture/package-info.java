/** Captures: which calls are followed, their events, and the captures that are kept. */
@NullMarked
package dev.hotpath.internal.instrument.capture;

import org.jspecify.annotations.NullMarked;
