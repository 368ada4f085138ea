/** Makes the dashboard's script and style smaller for its page. */
@NullMarked
package dev.hotpath.internal.present.minify;

import org.jspecify.annotations.NullMarked;
