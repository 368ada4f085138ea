/** Publishes the figures to the application's Micrometer registries. */
@NullMarked
package dev.hotpath.internal.present.metrics;

import org.jspecify.annotations.NullMarked;
