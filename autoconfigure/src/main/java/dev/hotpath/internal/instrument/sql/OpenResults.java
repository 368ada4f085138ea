package dev.hotpath.internal.instrument.sql;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The results that closing a connection would close. There is usually at most one, which takes no
 * lock. Its monitor guards the others, because another thread may close the connection.
 */
@SuppressWarnings("ReferenceEquality") // A wrapper's equals would call the driver.
final class OpenResults {

  /** Results that are never closed must not pile up on a connection that lives long. */
  private static final int MOST_OTHERS = 63;

  private @Nullable MeasuredResultSet first;
  private volatile @Nullable List<MeasuredResultSet> others;

  void add(MeasuredResultSet result) {
    if (first == null) {
      first = result;
      return;
    }
    synchronized (this) {
      List<MeasuredResultSet> known = others == null ? new ArrayList<>() : others;
      others = known;
      if (known.size() < MOST_OTHERS) {
        known.add(result);
      }
    }
  }

  void remove(MeasuredResultSet result) {
    if (first == result) {
      first = null;
      return;
    }
    synchronized (this) {
      if (others != null) {
        others.removeIf(open -> open == result);
      }
    }
  }

  void finishAll() {
    MeasuredResultSet known = first;
    if (known != null) {
      known.finish();
    }
    if (others != null) {
      copyOfOthers().forEach(MeasuredResultSet::finish);
    }
  }

  private synchronized List<MeasuredResultSet> copyOfOthers() {
    return others == null ? List.of() : List.copyOf(others);
  }
}
