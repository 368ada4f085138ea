/** Wiring and properties. The properties are API; the classes are not. */
@NullMarked
package dev.hotpath.autoconfigure;

import org.jspecify.annotations.NullMarked;
