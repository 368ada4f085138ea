/**
 * What the command line calls. Code that knows sections, rows or fields belongs here and not in the
 * command line, which may depend on at most 20 types of the library.
 */
@NullMarked
package dev.hotpath.internal.present.command;

import org.jspecify.annotations.NullMarked;
