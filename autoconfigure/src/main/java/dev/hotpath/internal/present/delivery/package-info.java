/** Holds finished reports, in little memory, while their readers take them. */
@NullMarked
package dev.hotpath.internal.present.delivery;

import org.jspecify.annotations.NullMarked;
