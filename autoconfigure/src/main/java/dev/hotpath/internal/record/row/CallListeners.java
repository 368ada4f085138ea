package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Window;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.section.TimelineSection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** The two optional listeners to single calls: the timeline and the log. Both are bounded. */
public final class CallListeners {

  private static final int TIMELINE_CALLS = 20_000;
  private static final int UNLOGGED_CALLS = 10_000;

  private final Log log = LogFactory.getLog("dev.hotpath.calls");
  private volatile @Nullable BoundedCalls unlogged;
  private volatile @Nullable Recording recording;
  private volatile boolean open;

  private record Recording(long from, long until, BoundedCalls calls) {}

  boolean areOpen() {
    return open;
  }

  void offer(EndedCall call) {
    BoundedCalls queue = unlogged;
    if (queue != null) {
      queue.offer(call);
    }
    Recording timeline = recording;
    if (timeline != null
        && call.end() - timeline.from() >= 0
        && call.end() - timeline.until() <= 0) {
      timeline.calls().offer(call);
    }
  }

  public void record(long now, Duration duration) {
    recording = new Recording(now, now + duration.toNanos(), new BoundedCalls(TIMELINE_CALLS));
    open = true;
  }

  /** The recorded calls, or null if there is no recording. */
  @Nullable List<EndedCall> recorded(Reading reading) {
    Recording timeline = recording;
    if (timeline == null) {
      return null;
    }
    BoundedCalls.Contents recorded = timeline.calls().contents();
    long skipped = recorded.skipped();
    if (skipped > 0) {
      String message =
          "The timeline holds only the first %s calls of the recording, and %s more were left out."
              + " Record for a shorter time.";
      reading.warn(
          new ReportWarning(
              "timeline-full", "timeline", message.formatted(TIMELINE_CALLS, skipped)));
    }
    return recorded.calls().stream().filter(call -> reading.covers(call.end())).toList();
  }

  void describeRecording(Reading reading) {
    Recording timeline = recording;
    if (timeline != null) {
      reading.add(
          Sections.RECORDING,
          Row.builder()
              .put(Fields.AT, reading.instantOf(timeline.from()))
              .put(CallsSection.SPAN, timeline.until() - timeline.from())
              .put(TimelineSection.Recording.RUNNING, reading.now() - timeline.until() <= 0)
              .put(TimelineSection.Recording.CALLS, (long) timeline.calls().size())
              .build());
    }
  }

  void forgetRecording() {
    recording = null;
  }

  /** Logs the waiting calls and checks the logger's level. Call it after draining all buffers. */
  public void tick(long now) {
    BoundedCalls queue = unlogged;
    if (queue != null) {
      print(queue.take());
    }
    if (!log.isTraceEnabled()) {
      unlogged = null;
    } else if (queue == null) {
      unlogged = new BoundedCalls(UNLOGGED_CALLS);
    }
    Recording timeline = recording;
    long sinceEnd = timeline == null ? Long.MAX_VALUE : now - timeline.until();
    if (sinceEnd > TimeUnit.MINUTES.toNanos(Window.FIFTEEN_MINUTES.minutes())) {
      forgetRecording();
    }
    open = unlogged != null || sinceEnd <= 0;
  }

  private void print(BoundedCalls.Contents due) {
    for (EndedCall call : due.calls()) {
      CallOutcome outcome = call.outcome();
      String line =
          call.operation().id()
              + " took "
              + call.duration()
              + " ns on "
              + call.thread()
              + (outcome == null || outcome.exception() == null
                  ? ""
                  : ", threw " + outcome.exception())
              + (outcome == null || outcome.value() == null ? "" : ", returned " + outcome.value());
      log.trace(Texts.oneLine(line));
    }
    long skipped = due.skipped();
    if (skipped > 0) {
      log.trace(skipped + " more calls exceeded the log's limit. The report still counts them.");
    }
  }
}
