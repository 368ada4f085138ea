package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.TimelineSection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call that has ended. */
record EndedCall(
    Operation operation,
    String threadName,
    long threadId,
    long start,
    long end,
    long duration,
    long self,
    @Nullable CallOutcome outcome,
    @Nullable Supplier<List<Row>> breakdown) {

  static final Comparator<EndedCall> SLOWEST_FIRST =
      Comparator.comparingLong(EndedCall::duration).reversed();

  static EndedCall of(Operation operation, LogChunk chunk, int entry) {
    Thread thread = chunk.writer(entry);
    return new EndedCall(
        operation,
        thread.getName(),
        Threads.id(thread),
        chunk.words[entry + LogEntry.START],
        chunk.words[entry + LogEntry.END],
        chunk.words[entry + LogEntry.DURATION],
        chunk.words[entry + LogEntry.SELF],
        chunk.outcome(entry),
        null);
  }

  String thread() {
    return Threads.label(threadName, threadId);
  }

  Row toRow(Reading reading) {
    Row.Builder row =
        Row.builder()
            .put(Fields.AT, reading.instantOf(start()))
            .put(Fields.THREAD, thread())
            .put(Fields.THREAD_ID, threadId)
            .put(CallsSection.DURATION_NS, duration)
            .put(Fields.SELF, self);
    if (outcome != null) {
      Trace trace = outcome.trace();
      row.put(CallsSection.EXCEPTION, outcome.exception())
          .put(CallsSection.WAS_CANCELLED, outcome.cancelled() ? Boolean.TRUE : null)
          .put(CallsSection.TRACE_ID, trace == null ? null : trace.traceId())
          .put(CallsSection.SPAN_ID, trace == null ? null : trace.spanId())
          .put(CallsSection.VALUE, outcome.value());
    }
    return row.put(CallsSection.BREAKDOWN, breakdown == null ? null : breakdown.get()).build();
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
    if (outcome != null) {
      Trace trace = outcome.trace();
      row.put(TimelineSection.ASYNC, outcome.async() ? Boolean.TRUE : null)
          .put(CallsSection.EXCEPTION, outcome.exception())
          .put(CallsSection.TRACE_ID, trace == null ? null : trace.traceId());
    }
    return row.build();
  }
}
