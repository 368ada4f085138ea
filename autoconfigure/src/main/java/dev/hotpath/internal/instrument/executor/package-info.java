/** Watched executors and schedulers, Spring's own among them. */
@NullMarked
package dev.hotpath.internal.instrument.executor;

import org.jspecify.annotations.NullMarked;
