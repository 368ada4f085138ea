/** The rules for time that is lost outside the code, to a resource that all roots share. */
@NullMarked
package dev.hotpath.internal.report.finding.resource;

import org.jspecify.annotations.NullMarked;
