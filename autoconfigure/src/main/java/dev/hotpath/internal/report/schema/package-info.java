/** What the declarations of several sections share. */
@NullMarked
package dev.hotpath.internal.report.schema;

import org.jspecify.annotations.NullMarked;
