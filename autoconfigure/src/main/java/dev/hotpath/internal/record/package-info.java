/**
 * Turns calls into figures, without Spring. Writers share nothing that they write to; readers pay.
 * Instruments start at {@code Recorder}, and sections plug in as a {@code Source}.
 */
@NullMarked
package dev.hotpath.internal.record;

import org.jspecify.annotations.NullMarked;
