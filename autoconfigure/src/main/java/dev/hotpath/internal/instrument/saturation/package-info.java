/** Measures how busy the web server's threads and the garbage collector are. */
@NullMarked
package dev.hotpath.internal.instrument.saturation;

import org.jspecify.annotations.NullMarked;
