/**
 * What the frames of a stack mean, which of them are the application's, and how they are stored.
 */
@NullMarked
package dev.hotpath.internal.report.stack;

import org.jspecify.annotations.NullMarked;
