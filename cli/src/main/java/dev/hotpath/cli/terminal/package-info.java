/** What a command has of its user: streams, environment, and one line for a failure. */
@NullMarked
package dev.hotpath.cli.terminal;

import org.jspecify.annotations.NullMarked;
