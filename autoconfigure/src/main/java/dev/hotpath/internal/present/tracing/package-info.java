/** Sends slow calls to the application's tracer as spans. */
@NullMarked
package dev.hotpath.internal.present.tracing;

import org.jspecify.annotations.NullMarked;
