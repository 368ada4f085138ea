/** What is stored of one captured call, and its events as a waterfall. */
@NullMarked
package dev.hotpath.internal.report.capture;

import org.jspecify.annotations.NullMarked;
