/** Reads, merges and subtracts snapshots. */
@NullMarked
package dev.hotpath.cli.snapshot;

import org.jspecify.annotations.NullMarked;
