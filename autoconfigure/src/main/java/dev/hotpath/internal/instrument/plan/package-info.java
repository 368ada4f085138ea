/** Asks the database for the plans of costly statements, and finds the indexes that they lack. */
@NullMarked
package dev.hotpath.internal.instrument.plan;

import org.jspecify.annotations.NullMarked;
