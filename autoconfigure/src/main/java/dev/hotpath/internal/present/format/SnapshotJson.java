package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.snapshot.SnapshotDocument;
import dev.hotpath.internal.report.Snapshot;
import java.io.IOException;
import java.io.Writer;

/** The figures as they are stored. No sort, filter or limit applies, so that nothing is lost. */
final class SnapshotJson implements Renderer {

  @Override
  public void write(Snapshot snapshot, Options options, Writer out) throws IOException {
    JsonWriter.write(SnapshotDocument.of(snapshot), false, out);
  }
}
