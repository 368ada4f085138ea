/** The live console. */
@NullMarked
package dev.hotpath.cli.console;

import org.jspecify.annotations.NullMarked;
