/** Advice that findings and warnings share, with what each change would break. */
@NullMarked
package dev.hotpath.internal.report.remedy;

import org.jspecify.annotations.NullMarked;
