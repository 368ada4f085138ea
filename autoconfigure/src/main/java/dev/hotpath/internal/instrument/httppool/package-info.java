/** Measures how long calls wait for a connection of an HTTP client's pool. */
@NullMarked
package dev.hotpath.internal.instrument.httppool;

import org.jspecify.annotations.NullMarked;
