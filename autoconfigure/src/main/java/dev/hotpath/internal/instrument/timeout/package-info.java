/** Looks up the time-out of an open call in the client or driver that sends it. */
@NullMarked
package dev.hotpath.internal.instrument.timeout;

import org.jspecify.annotations.NullMarked;
