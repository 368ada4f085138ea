/** The rules for how database connections are held and waited for. */
@NullMarked
package dev.hotpath.internal.report.finding.connection;

import org.jspecify.annotations.NullMarked;
