/** Reads each database's plans and catalog, and finds the indexes that a plan lacks. */
@NullMarked
package dev.hotpath.internal.instrument.plan.database;

import org.jspecify.annotations.NullMarked;
