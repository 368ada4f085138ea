package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.report.LiveProfile.CaptureRequests;
import dev.hotpath.internal.report.ReportWarning;
import java.util.LinkedHashMap;
import java.util.Map;

/** The calls that users have asked for and that have not begun yet. Its monitor guards it. */
final class AwaitedCalls {

  private final NanoClock clock;
  private final Map<String, Awaited> byRoot = new LinkedHashMap<>();
  private volatile boolean any;

  private record Awaited(int count, long until) {}

  AwaitedCalls(NanoClock clock) {
    this.clock = clock;
  }

  /** This is all that a call pays while nothing is asked for. */
  boolean any() {
    return any;
  }

  synchronized void add(String root, int count) {
    byRoot.put(root, new Awaited(count, clock.nanoTime() + CaptureRequests.LONGEST_WAIT.toNanos()));
    any = true;
  }

  /** Whether a call of this root is awaited. If so, one call fewer is from now on. */
  synchronized boolean take(String root) {
    expire();
    String name = byRoot.containsKey(root) ? root : CaptureRequests.ANY_ROOT;
    Awaited awaited = byRoot.get(name);
    if (awaited != null) {
      byRoot.put(name, new Awaited(awaited.count() - 1, awaited.until()));
      expire();
    }
    return awaited != null;
  }

  synchronized void expire() {
    long now = clock.nanoTime();
    byRoot.values().removeIf(awaited -> awaited.count() == 0 || now - awaited.until() >= 0);
    any = !byRoot.isEmpty();
  }

  /** Each report says what is awaited, for as long as it is. */
  synchronized void describe(Reading reading) {
    expire();
    byRoot.forEach(
        (root, awaited) ->
            reading.warn(
                new ReportWarning(
                    "capture-awaited",
                    root,
                    "The next %s of %s will be captured, if %s within %s s."
                        .formatted(
                            awaited.count() == 1 ? "call" : awaited.count() + " calls",
                            root.equals(CaptureRequests.ANY_ROOT) ? "any root" : root,
                            awaited.count() == 1 ? "it comes" : "they come",
                            (long) Math.ceil((awaited.until() - reading.now()) / 1e9)))));
  }
}
