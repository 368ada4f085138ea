package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.flow.FlowRow;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.FuturesSection;
import io.micrometer.core.instrument.Counter;

/** The figures of the futures that share a name. The row of streams extends it. */
class RunRow extends FlowRow {

  final Counter started = counter(FuturesSection.STARTED);
  final Counter completed = counter(FuturesSection.COMPLETED);
  final Counter failed = counter(FuturesSection.FAILED);
  final Counter cancelled = counter(Fields.CANCELLED);
  final Counter abandoned = counter(FuturesSection.ABANDONED);
  final Durations duration = durations(TimingFields.DURATION);

  volatile boolean signature;

  private final OpenRuns open;

  RunRow(Recorder recorder, String id, OpenRuns open) {
    super(recorder, id);
    this.open = open;
  }

  @Override
  protected final void addLevels(Reading reading, Row.Builder row) {
    if (signature) {
      reading.addSignature(id());
    }
    addLevels(open.levelsOf(this), row);
  }

  void addLevels(OpenRuns.Levels levels, Row.Builder row) {
    row.put(FuturesSection.PENDING, levels.runs());
  }
}
