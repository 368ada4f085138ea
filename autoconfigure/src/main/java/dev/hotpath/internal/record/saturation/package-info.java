/** Adds up over time how much of each limited resource is in use. */
@NullMarked
package dev.hotpath.internal.record.saturation;

import org.jspecify.annotations.NullMarked;
