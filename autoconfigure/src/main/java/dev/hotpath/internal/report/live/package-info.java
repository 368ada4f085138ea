/** How readers and background work share the running profiler. */
@NullMarked
package dev.hotpath.internal.report.live;

import org.jspecify.annotations.NullMarked;
