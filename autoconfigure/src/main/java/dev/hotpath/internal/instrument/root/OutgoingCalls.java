package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One kind of call in the {@code outgoing} section. An integration declares one and enters calls.
 */
public final class OutgoingCalls {
  private final Recorder recorder;
  private final OutgoingKind kind;
  private final OutgoingKind repeatable;
  private final Operations rows;

  /** The name becomes the {@code kind} of the rows, such as {@code redis}. */
  public OutgoingCalls(Recorder recorder, String name, OutgoingKind kind) {
    this.recorder = recorder;
    this.kind = kind;
    this.repeatable = OutgoingKind.of(kind.activity(), null);
    this.rows = recorder.addSection(Sections.OUTGOING, List.of());
    rows.setLabels(Row.builder().put(OutgoingSection.KIND, name).build());
  }

  /** Opens a call on the current thread. The name must hold no key or value. Null while paused. */
  public @Nullable OutgoingCall enter(String name) {
    return recorder.isPaused() ? null : OutgoingCall.enter(recorder, rows.named(name), kind);
  }

  /** The same for a call that is no N+1 however often it is made, such as a cursor's next page. */
  public @Nullable OutgoingCall enterRepeatable(String name) {
    return recorder.isPaused() ? null : OutgoingCall.enter(recorder, rows.named(name), repeatable);
  }

  /** Renames a repeatable call of the current thread, and counts it as {@link #enter} does. */
  public void rename(OutgoingCall call, String name) {
    call.rename(rows.named(name), kind);
  }
}
