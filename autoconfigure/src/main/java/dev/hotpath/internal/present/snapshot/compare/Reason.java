package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.report.Section;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a root's call spends more or less time on. All figures are for one call of the
 * root.
 *
 * @param section that of a timed row, or null for a method that was sampled
 * @param callPath the application's lines, from the inside outwards; empty if none is known
 * @param isOtherCode whether the code does something else, which no warm-up could explain
 */
record Reason(
    @Nullable Section section,
    String subject,
    List<String> callPath,
    Share before,
    Share after,
    boolean isOtherCode) {

  /** A sampled method has no count of calls. */
  record Share(double calls, double ns) {
    static final Share NONE = new Share(0, 0);

    Share plus(Share other) {
      return new Share(calls + other.calls, ns + other.ns);
    }

    Share per(long rootCalls) {
      return new Share(calls / (double) rootCalls, ns / (double) rootCalls);
    }
  }

  double addedNs() {
    return after.ns - before.ns;
  }

  String kind() {
    if (before.equals(Share.NONE) || after.equals(Share.NONE)) {
      return before.equals(Share.NONE) ? "new" : "gone";
    }
    return isOtherCode ? "count" : "time";
  }
}
