/** The commands: their options, and what they print. */
@NullMarked
package dev.hotpath.cli;

import org.jspecify.annotations.NullMarked;
