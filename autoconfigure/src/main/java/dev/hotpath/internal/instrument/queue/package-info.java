/** Watched queues. */
@NullMarked
package dev.hotpath.internal.instrument.queue;

import org.jspecify.annotations.NullMarked;
