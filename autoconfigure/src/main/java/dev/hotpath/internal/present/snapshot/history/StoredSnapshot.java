package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.report.Snapshot;

/** The content of one file: a snapshot, and the release that made it. */
record StoredSnapshot(Snapshot snapshot, String release) {}
