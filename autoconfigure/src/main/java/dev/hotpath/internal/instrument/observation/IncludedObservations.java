package dev.hotpath.internal.instrument.observation;

import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import java.util.List;
import org.springframework.util.PatternMatchUtils;

/**
 * Gives each included observation a row in {@code outgoing}. It may surround any code, so it is no
 * activity of its root, and the statements and calls inside it count as they would without it.
 */
public final class IncludedObservations implements ObservationHandler<Observation.Context> {

  private final Recorder recorder;
  private final String[] patterns;
  private final Operations rows;

  public IncludedObservations(Recorder recorder, List<String> patterns) {
    this.recorder = recorder;
    this.patterns = patterns.toArray(String[]::new);
    this.rows = recorder.addSection(Sections.OUTGOING, List.of());
    rows.setLabels(Row.builder().put(OutgoingSection.KIND, "observation").build());
  }

  private record Open(Frame frame, long generation) {}

  /** A convention may give or change the name after this is asked, so the name is checked later. */
  @Override
  public boolean supportsContext(Observation.Context context) {
    return patterns.length > 0;
  }

  @Override
  public void onStart(Observation.Context context) {
    String name = context.getName();
    if (name == null || !PatternMatchUtils.simpleMatch(patterns, name) || recorder.isPaused()) {
      return;
    }
    Operation row = rows.named(name);
    row.markLocal();
    boolean blocking = recorder.stack().isInBlockingCall();
    Frame frame = recorder.enter(row);
    if (frame != null) {
      context.put(Open.class, new Open(frame, frame.allowExitAnywhere()));
      if (!blocking) {
        // No caller would take it off this thread if it stopped on another one.
        frame.startAsync(true).detach();
      }
    }
  }

  @Override
  public void onStop(Observation.Context context) {
    if (context.remove(Open.class) instanceof Open open) {
      Throwable failure = context.getError();
      if (failure != null) {
        open.frame().fail(failure);
      }
      open.frame().exit(open.generation());
    }
  }
}
