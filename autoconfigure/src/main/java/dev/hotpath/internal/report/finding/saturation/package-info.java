/** The rules for time that is lost to a full processor or a full server. */
@NullMarked
package dev.hotpath.internal.report.finding.saturation;

import org.jspecify.annotations.NullMarked;
