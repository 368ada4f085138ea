/** What the rules for findings read, and the claims that they return. */
@NullMarked
package dev.hotpath.internal.report.claim;

import org.jspecify.annotations.NullMarked;
