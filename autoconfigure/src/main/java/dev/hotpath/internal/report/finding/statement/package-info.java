/** The rules for single statements that take long. */
@NullMarked
package dev.hotpath.internal.report.finding.statement;

import org.jspecify.annotations.NullMarked;
