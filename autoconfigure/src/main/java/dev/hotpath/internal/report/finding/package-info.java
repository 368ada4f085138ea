/**
 * Says what to change. The rules in the packages below read a snapshot, so that findings also work
 * on a stored file and on a merged fleet. {@code Findings} lists them.
 */
@NullMarked
package dev.hotpath.internal.report.finding;

import org.jspecify.annotations.NullMarked;
