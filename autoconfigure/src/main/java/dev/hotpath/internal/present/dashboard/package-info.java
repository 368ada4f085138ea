/**
 * The dashboard: one page that holds its script, its style and its figures. Its sources are the
 * resources under {@code dev/hotpath/dashboard}. It uses no Spring, because the command line writes
 * it too.
 */
@NullMarked
package dev.hotpath.internal.present.dashboard;

import org.jspecify.annotations.NullMarked;
