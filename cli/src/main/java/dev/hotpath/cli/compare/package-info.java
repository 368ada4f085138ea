/** Tells a real change between two snapshots from noise. */
@NullMarked
package dev.hotpath.cli.compare;

import org.jspecify.annotations.NullMarked;
