package dev.hotpath.internal.instrument.servertiming;

import dev.hotpath.internal.instrument.root.RootCall;
import java.math.BigDecimal;

/** The header's text. It holds only durations and the fixed names of activities. */
final class ServerTiming {

  static final String HEADER = "Server-Timing";

  private ServerTiming() {}

  static String of(RootCall request) {
    StringBuilder text = new StringBuilder();
    request.forEachTimedActivity(
        (activity, nanos) -> append(text, activity.key(), nanos).append(", "));
    return append(text, "total", request.ageNs()).toString();
  }

  private static StringBuilder append(StringBuilder text, String name, long nanos) {
    return text.append(name).append(";dur=").append(BigDecimal.valueOf(nanos / 1000, 3));
  }
}
