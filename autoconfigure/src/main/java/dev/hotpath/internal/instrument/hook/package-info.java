/**
 * The one way in which an integration gets at a user's object: {@code BeanHook} finds it, and
 * {@code Wrappers} stands in for it where it cannot be changed in place.
 */
@NullMarked
package dev.hotpath.internal.instrument.hook;

import org.jspecify.annotations.NullMarked;
