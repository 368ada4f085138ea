/** Reports to the log or a file: at an interval, and when the application stops. */
@NullMarked
package dev.hotpath.internal.present.reporter;

import org.jspecify.annotations.NullMarked;
