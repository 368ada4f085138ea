/**
 * Immutable values, without Spring. A {@code Snapshot} holds figures that merge without loss; a
 * {@code Query} turns it into the {@code ReportData} that every format shows.
 */
@NullMarked
package dev.hotpath.internal.report;

import org.jspecify.annotations.NullMarked;
