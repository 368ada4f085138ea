package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.Sections;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;

/** Fills the sections of single calls in time, from a recording or from the rows' kept calls. */
final class TimelineRows {

  private static final int MOST_KEPT = 20_000;

  private final Collection<Operations> sections;
  private final CallListeners listeners;

  TimelineRows(Collection<Operations> sections, CallListeners listeners) {
    this.sections = sections;
    this.listeners = listeners;
  }

  void read(Reading reading) {
    if (reading.wants(Sections.RECORDING)) {
      listeners.describeRecording(reading);
    }
    if (reading.wants(Sections.TIMELINE)) {
      List<EndedCall> recorded = listeners.recorded(reading);
      add(
          reading,
          Sections.TIMELINE,
          recorded == null ? kept(reading, Sections.TIMELINE) : recorded);
      if (recorded == null) {
        // A saved page reads both sections, and must not hold the same calls twice.
        return;
      }
    }
    if (reading.wants(Sections.RECENT)) {
      add(reading, Sections.RECENT, kept(reading, Sections.RECENT));
    }
  }

  private static void add(Reading reading, Section section, List<EndedCall> calls) {
    calls.forEach(call -> reading.add(section, call.toTimelineRow(reading)));
  }

  private List<EndedCall> kept(Reading reading, Section section) {
    record Same(long threadId, long end, long duration) {}
    // The shortest is first, so that no more than the limit is ever held.
    Queue<EndedCall> kept = new PriorityQueue<>(EndedCall.SLOWEST_FIRST.reversed());
    int leftOut = 0;
    for (Operations rows : sections) {
      for (Operation operation : rows.all()) {
        Map<Same, EndedCall> ofRow = new HashMap<>();
        Stream.concat(operation.slowest(reading).stream(), operation.recent(reading).stream())
            .forEach(c -> ofRow.put(new Same(c.threadId(), c.end(), c.duration()), c));
        for (kept.addAll(ofRow.values()); kept.size() > MOST_KEPT; leftOut++) {
          kept.remove();
        }
      }
    }
    if (leftOut > 0) {
      String message =
          "The timeline holds only the %s longest of the recent and slow calls, and %s more were left"
              + " out. Choose a shorter window, or record a timeline.";
      reading.warn(
          new ReportWarning(
              "timeline-full", section.name(), message.formatted(MOST_KEPT, leftOut)));
    }
    return kept.stream().sorted(EndedCall.SLOWEST_FIRST).toList();
  }
}
