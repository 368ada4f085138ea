/**
 * Turns a snapshot into text: the formats, their parameters and the parts they share. No Spring.
 */
@NullMarked
package dev.hotpath.internal.present.format;

import org.jspecify.annotations.NullMarked;
