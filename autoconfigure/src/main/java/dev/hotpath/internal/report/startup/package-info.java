/** The sections about the application's start. */
@NullMarked
package dev.hotpath.internal.report.startup;

import org.jspecify.annotations.NullMarked;
