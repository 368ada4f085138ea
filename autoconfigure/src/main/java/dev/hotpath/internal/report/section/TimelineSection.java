package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.util.List;

/** Single calls in time: those of a recording, or the kept slow and recent ones. */
public final class TimelineSection extends AbstractSection {

  /** Since the report's {@code startedAt}; negative for a call that was open at the reset. */
  public static final Field<Long> START = Field.peak("startNs", Kind.NANOS);

  /** From start to end, pauses included, so that nested calls nest. */
  public static final Field<Long> WALL = Field.peak("wallNs", Kind.NANOS);

  /** The call ended on another thread, or after its caller, so it may overlap others. */
  public static final Field<Boolean> ASYNC = Field.flag("async");

  /** These fields are not keys, because the calls of one row must not be merged. */
  public static final Field<String> ROW_ID = Field.text("id");

  public static final Field<String> ROW_SECTION = Field.text("section");

  private static final Shape SHAPE =
      Shape.of(
          ROW_ID,
          ROW_SECTION,
          Fields.THREAD,
          Fields.THREAD_ID,
          START,
          WALL,
          ASYNC,
          CallsSection.EXCEPTION,
          CallsSection.TRACE_ID);

  TimelineSection(String name, String title) {
    super(
        name,
        SHAPE,
        "The timeline fills as measured calls end.",
        TableLayout.of(
            title,
            START.key(),
            Column.of("Thread", Fields.THREAD),
            Column.of("Start", START),
            Column.of("Duration", WALL)));
  }

  @Override
  protected Row present(Row stored, Presentation presentation) {
    return stored.toBuilder().put(Fields.NAME, presentation.nameOf(stored.require(ROW_ID))).build();
  }

  /** Describes the recording that the timeline holds. It has no row if there is no recording. */
  public static final class Recording extends AbstractSection {

    public static final Field<Boolean> RUNNING = Field.flag("running");

    /** How many calls it holds, whatever window is read. */
    public static final Field<Long> CALLS = Field.gauge("calls", Kind.COUNT);

    Recording() {
      super(
          "recording",
          Shape.of(Fields.AT, CallsSection.SPAN, RUNNING, CALLS),
          "There is no recording. Send {\"timeline\": \"30s\"} to the endpoint to start one.",
          new TableLayout(
              "Recording",
              List.of(Fields.AT.key()),
              List.of(
                  Column.of("Started", Fields.AT),
                  Column.of("Length", CallsSection.SPAN),
                  Column.of("Running", RUNNING),
                  Column.of("Calls", CALLS))));
    }
  }
}
