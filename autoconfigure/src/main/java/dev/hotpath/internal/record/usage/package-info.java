/** The bytes and CPU time of calls, on one thread and across threads. */
@NullMarked
package dev.hotpath.internal.record.usage;

import org.jspecify.annotations.NullMarked;
