/** Keeps the figures of each interval in a folder, and reads any span of them. */
@NullMarked
package dev.hotpath.internal.present.snapshot.history;

import org.jspecify.annotations.NullMarked;
