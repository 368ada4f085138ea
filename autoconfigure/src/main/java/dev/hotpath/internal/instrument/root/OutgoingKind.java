package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.stack.Activity;
import org.jspecify.annotations.Nullable;

/**
 * A kind of call that leaves the application. An integration declares one as a constant.
 *
 * @param activity the root's activity that the time of such calls belongs to
 * @param activityKey the same as a key of the root's counters
 * @param callsKey the root's counter of such calls, or zero if it has none
 * @param nanosKey the root's counter of their time, or zero if it has none
 * @param remedyForRepeats what to do about an N+1, or null if repeating such a call is no fault
 */
public record OutgoingKind(
    Activity activity,
    int activityKey,
    int callsKey,
    int nanosKey,
    @Nullable String remedyForRepeats) {

  public OutgoingKind(
      Activity activity,
      @Nullable Field<Long> callsField,
      @Nullable Field<Long> nanosField,
      @Nullable String remedyForRepeats) {
    this(
        activity,
        CounterKeys.of(activity),
        callsField == null ? 0 : CounterKeys.of(callsField),
        nanosField == null ? 0 : CounterKeys.of(nanosField),
        remedyForRepeats);
  }

  public boolean isCounted() {
    return callsKey != 0;
  }

  /** A kind whose calls are rows of the {@code outgoing} section. */
  public static OutgoingKind of(Activity activity, @Nullable String remedyForRepeats) {
    return new OutgoingKind(activity, null, null, remedyForRepeats);
  }
}
