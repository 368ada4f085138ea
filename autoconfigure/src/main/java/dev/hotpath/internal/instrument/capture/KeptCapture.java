package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A capture that has ended. It no longer holds its root.
 *
 * @param route the root's counters
 * @param start on the recorder's clock, like the end
 */
record KeptCapture(
    Row row,
    Row route,
    List<Row> repeats,
    CapturedSamples samples,
    Set<String> signatures,
    long start,
    long end) {

  boolean wasSlow() {
    return row.get(CapturesSection.USUAL) != null;
  }

  void read(Reading reading) {
    Row capture = row.toBuilder().put(Fields.AT, reading.instantOf(start)).build();
    reading.add(Sections.CAPTURE_LIST, capture);
    if (reading.wants(Sections.CAPTURES) && reading.wantsCapture(row.require(CapturesSection.ID))) {
      signatures.forEach(reading::addSignature);
      reading.add(
          Sections.CAPTURES,
          Sections.CAPTURES.withEvidence(
              capture,
              Map.of(
                  Sections.ROUTES,
                  List.of(route),
                  Sections.FINDINGS,
                  repeats,
                  Sections.SAMPLES,
                  samples.toRows())));
    }
  }
}
