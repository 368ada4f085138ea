/** Tells a real change between two snapshots from noise. */
@NullMarked
package dev.hotpath.internal.present.snapshot.compare;

import org.jspecify.annotations.NullMarked;
