/** The failure that bad input causes, whichever layer notices it. */
@NullMarked
package dev.hotpath.internal.present.error;

import org.jspecify.annotations.NullMarked;
