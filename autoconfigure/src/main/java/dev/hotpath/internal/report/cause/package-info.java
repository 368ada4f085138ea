/** Works out from call paths which costs have one cause, and which line is the one to change. */
@NullMarked
package dev.hotpath.internal.report.cause;

import org.jspecify.annotations.NullMarked;
