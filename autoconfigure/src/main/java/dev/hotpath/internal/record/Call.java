package dev.hotpath.internal.record;

import dev.hotpath.internal.report.CallsSection;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.TimelineSection;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** One call that has ended. */
record Call(
    Operation operation,
    String threadName,
    long threadId,
    long end,
    long duration,
    long self,
    @Nullable Note note,
    @Nullable Breakdown breakdown) {

  static final Comparator<Call> SLOWEST_FIRST = Comparator.comparingLong(Call::duration).reversed();

  String thread() {
    return Threads.label(threadName, threadId);
  }

  long start() {
    return end - duration - (note == null ? 0 : note.pausedNs());
  }

  Row toRow(Reading reading) {
    Row.Builder row =
        Row.builder()
            .put(Fields.AT, reading.instantOf(start()))
            .put(Fields.THREAD, thread())
            .put(Fields.THREAD_ID, threadId)
            .put(CallsSection.DURATION_NS, duration)
            .put(Fields.SELF, self);
    if (note != null) {
      Trace trace = note.trace();
      row.put(CallsSection.EXCEPTION, note.exception())
          .put(CallsSection.WAS_CANCELLED, note.cancelled() ? Boolean.TRUE : null)
          .put(CallsSection.TRACE_ID, trace == null ? null : trace.traceId())
          .put(CallsSection.SPAN_ID, trace == null ? null : trace.spanId())
          .put(CallsSection.VALUE, note.value());
    }
    return row.put(CallsSection.BREAKDOWN, breakdown == null ? null : breakdown.toRows()).build();
  }

  Row toTimelineRow(Reading reading) {
    Row.Builder row =
        Row.builder()
            .put(TimelineSection.ROW_ID, operation.id())
            .put(TimelineSection.ROW_SECTION, operation.sectionName())
            .put(Fields.THREAD, thread())
            .put(Fields.THREAD_ID, threadId)
            .put(TimelineSection.START, reading.sinceEpoch(start()))
            .put(TimelineSection.WALL, end - start());
    if (note != null) {
      Trace trace = note.trace();
      row.put(TimelineSection.ASYNC, note.departed() ? Boolean.TRUE : null)
          .put(CallsSection.EXCEPTION, note.exception())
          .put(CallsSection.TRACE_ID, trace == null ? null : trace.traceId());
    }
    return row.build();
  }
}
