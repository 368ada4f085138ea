/** Which part of the history a reader asks for. */
@NullMarked
package dev.hotpath.internal.report.span;

import org.jspecify.annotations.NullMarked;
