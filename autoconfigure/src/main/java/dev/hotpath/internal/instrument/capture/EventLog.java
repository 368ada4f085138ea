package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CaptureEvents;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The events of one capture, within limits. The first calls of a row are events of their own, and
 * its further calls from one caller are folded into one. So a long loop leaves room for what comes
 * after it. The capture's monitor guards it.
 */
final class EventLog {

  static final int MOST_ALIKE = 100;
  static final int MOST_SINGLE = 300;
  static final int MOST_EVENTS = 500;

  private final List<CapturedEvent> events = new ArrayList<>();
  private final Map<Object, Integer> singles = new HashMap<>();
  private final Map<Fold, CapturedEvent> folds = new HashMap<>();
  private long omitted;

  private record Fold(@Nullable CapturedEvent parent, Object kind) {}

  /**
   * Returns the event that one more call belongs to, or null if there is no room for it.
   *
   * @param kind is equal for the calls that may be folded
   */
  @Nullable CapturedEvent eventFor(
      String section, String id, Object kind, @Nullable CapturedEvent parent, long startNs) {
    boolean single =
        (parent == null || !parent.folded)
            && events.size() < MOST_SINGLE
            && singles.getOrDefault(kind, 0) < MOST_ALIKE;
    CapturedEvent event = single ? null : folds.get(new Fold(parent, kind));
    if (event != null) {
      return event;
    }
    if (events.size() >= MOST_EVENTS) {
      omitted++;
      return null;
    }
    event = new CapturedEvent(section, id, parent, !single, startNs);
    events.add(event);
    if (single) {
      singles.merge(kind, 1, Integer::sum);
    } else {
      folds.put(new Fold(parent, kind), event);
    }
    return event;
  }

  List<CapturedEvent> events() {
    return events;
  }

  long omitted() {
    return omitted;
  }

  /** In the order of their starts. The sort is stable, so a caller comes before its callees. */
  List<Row> toRows(long captureNs) {
    Map<@Nullable CapturedEvent, Long> indexes = new HashMap<>();
    List<Row> rows = new ArrayList<>();
    for (CapturedEvent event :
        events.stream().sorted(Comparator.comparingLong(each -> each.startNs)).toList()) {
      Long parent = indexes.get(event.parent);
      if (event.calls > 0) {
        indexes.put(event, (long) rows.size());
        rows.add(event.toRow(captureNs).put(CaptureEvents.PARENT, parent).build());
      } else if (parent != null) {
        // The callees of a call that counts nowhere belong to its caller.
        indexes.put(event, parent);
      }
    }
    return rows;
  }
}
