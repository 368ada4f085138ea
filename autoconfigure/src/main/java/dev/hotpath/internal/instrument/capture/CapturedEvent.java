package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CaptureEvents;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.ApplicationCode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One call or wait of a capture, or many that were folded. The capture's monitor guards it. */
final class CapturedEvent {

  final String section;
  final @Nullable CapturedEvent parent;
  final boolean folded;
  final long startNs;
  final List<CapturedPath> paths = new ArrayList<>(1);

  String id;
  @Nullable String thread;
  @Nullable Activity activity;
  @Nullable String line;
  @Nullable String exception;
  long calls;
  long open;
  long errors;
  long durationNs;
  long endNs;
  long samples;

  /** It is negative until a driver has given a count. */
  long rows = -1;

  /** The sum of the starts of the open calls, from which their time so far follows. */
  long openStartsNs;

  CapturedEvent(
      String section, String id, @Nullable CapturedEvent parent, boolean folded, long startNs) {
    this.section = section;
    this.id = id;
    this.parent = parent;
    this.folded = folded;
    this.startNs = parent == null ? startNs : Math.max(startNs, parent.startNs);
  }

  void addCall(String onThread) {
    thread = calls == 0 || onThread.equals(thread) ? onThread : null;
    calls++;
  }

  Row.Builder toRow(long captureNs) {
    long start = Math.min(startNs, captureNs);
    long nanos = durationNs + Math.max(0, open * captureNs - openStartsNs);
    long spanNs = (open > 0 ? captureNs : Math.min(endNs, captureNs)) - start;
    return Row.builder()
        .put(CaptureEvents.SECTION, section)
        .put(CaptureEvents.ID, id)
        .put(CaptureEvents.START, start)
        .put(CaptureEvents.DURATION, calls > 1 ? nanos : Math.min(nanos, captureNs - start))
        .put(CaptureEvents.SPAN, calls > 1 || spanNs > nanos ? Long.valueOf(spanNs) : null)
        .put(CaptureEvents.CALLS, calls > 1 ? Long.valueOf(calls) : null)
        .put(CaptureEvents.ERRORS, errors > 0 ? Long.valueOf(errors) : null)
        .put(CaptureEvents.ROWS, rows >= 0 ? Long.valueOf(rows) : null)
        .put(CaptureEvents.LOCATION, location())
        .put(CaptureEvents.ACTIVITY, activity == null ? null : activity.key())
        .put(CaptureEvents.SAMPLES, samples > 0 ? Long.valueOf(samples) : null)
        .put(Fields.THREAD, thread)
        .put(CapturesSection.EXCEPTION, exception)
        .put(CapturesSection.OPEN, open > 0 ? Boolean.TRUE : null);
  }

  /** Folded calls have a line only if all their stacks agree on it. */
  private @Nullable String location() {
    List<String> lines =
        paths.stream()
            .flatMap(path -> Stream.ofNullable(ApplicationCode.lineOf(path.frames())))
            .distinct()
            .toList();
    return line != null ? line : lines.size() == 1 ? lines.get(0) : null;
  }
}
