/** Turns a statement into words and placeholders, which hold none of its values. */
@NullMarked
package dev.hotpath.internal.instrument.plan.statement;

import org.jspecify.annotations.NullMarked;
