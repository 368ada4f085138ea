/** Not API. Types below this package are public only so that the rooms can reach each other. */
@NullMarked
package dev.hotpath.internal;

import org.jspecify.annotations.NullMarked;
