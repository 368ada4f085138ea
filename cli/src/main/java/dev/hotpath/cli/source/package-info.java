/** Gets snapshots from files and from running applications. */
@NullMarked
package dev.hotpath.cli.source;

import org.jspecify.annotations.NullMarked;
