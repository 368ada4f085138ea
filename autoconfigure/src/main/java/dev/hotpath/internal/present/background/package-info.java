/** Runs the publishers' periodic work. */
@NullMarked
package dev.hotpath.internal.present.background;

import org.jspecify.annotations.NullMarked;
