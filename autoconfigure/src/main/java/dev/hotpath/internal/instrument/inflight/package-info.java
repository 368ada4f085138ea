/** What is open now, what it waits on, and the threads that it runs on. */
@NullMarked
package dev.hotpath.internal.instrument.inflight;

import org.jspecify.annotations.NullMarked;
