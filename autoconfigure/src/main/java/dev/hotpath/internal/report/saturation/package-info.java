/** The section that tells whether the processor, threads, pools or the collector are used up. */
@NullMarked
package dev.hotpath.internal.report.saturation;

import org.jspecify.annotations.NullMarked;
