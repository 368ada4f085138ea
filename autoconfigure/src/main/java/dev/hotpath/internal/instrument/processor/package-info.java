/** Measures how long the application's threads wait for a processor, and why. */
@NullMarked
package dev.hotpath.internal.instrument.processor;

import org.jspecify.annotations.NullMarked;
