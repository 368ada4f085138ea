/** Sampled allocations: their stored rows, their lines and their flame graph. */
@NullMarked
package dev.hotpath.internal.report.allocation;

import org.jspecify.annotations.NullMarked;
