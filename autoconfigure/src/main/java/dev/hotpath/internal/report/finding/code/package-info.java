/** The rules for time that samples place in a line of code. */
@NullMarked
package dev.hotpath.internal.report.finding.code;

import org.jspecify.annotations.NullMarked;
