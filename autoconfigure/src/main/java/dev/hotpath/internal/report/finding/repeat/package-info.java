/** The rules for roots that make more calls, one after another, than they need. */
@NullMarked
package dev.hotpath.internal.report.finding.repeat;

import org.jspecify.annotations.NullMarked;
