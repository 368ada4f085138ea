/** What watched queues, executors, locks, futures and streams have in common. */
@NullMarked
package dev.hotpath.internal.instrument.flow;

import org.jspecify.annotations.NullMarked;
