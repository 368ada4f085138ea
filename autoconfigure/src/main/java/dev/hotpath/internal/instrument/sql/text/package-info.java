/** Reads the text of a statement, to name it and to tell what it does. */
@NullMarked
package dev.hotpath.internal.instrument.sql.text;

import org.jspecify.annotations.NullMarked;
