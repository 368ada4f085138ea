/** Times what goes through a data source, under names that hold no literal. */
@NullMarked
package dev.hotpath.internal.instrument.sql;

import org.jspecify.annotations.NullMarked;
