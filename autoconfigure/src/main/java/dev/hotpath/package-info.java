/**
 * Hotpath's API: the annotations, the {@link dev.hotpath.Profiler} and the {@link
 * dev.hotpath.Report}. Its interfaces are for calling, not for implementing: they gain methods.
 */
@NullMarked
package dev.hotpath;

import org.jspecify.annotations.NullMarked;
