/** The sections that only the history has. */
@NullMarked
package dev.hotpath.internal.report.history;

import org.jspecify.annotations.NullMarked;
