/** Writes, reads, merges and subtracts snapshots, whose stored form every release must open. */
@NullMarked
package dev.hotpath.internal.present.snapshot;

import org.jspecify.annotations.NullMarked;
