/** The stored form of a snapshot, which every later release must open. */
@NullMarked
package dev.hotpath.internal.present.snapshot;

import org.jspecify.annotations.NullMarked;
