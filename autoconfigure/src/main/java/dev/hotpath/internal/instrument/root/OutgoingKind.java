package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.stack.Activity;
import org.jspecify.annotations.Nullable;

/**
 * A kind of call that leaves the application. An integration declares one as a constant.
 *
 * @param activity the root's activity that the time of such calls belongs to
 * @param callsField the root's field that counts such calls, if it has one
 * @param nanosField the root's field that adds up their time, if it has one
 * @param remedyForRepeats what to do about an N+1, or null if repeating such a call is no fault
 */
public record OutgoingKind(
    Activity activity,
    @Nullable Field<Long> callsField,
    @Nullable Field<Long> nanosField,
    @Nullable String remedyForRepeats) {

  /** A kind whose calls are rows of the {@code outgoing} section. */
  public static OutgoingKind of(Activity activity, @Nullable String remedyForRepeats) {
    return new OutgoingKind(activity, null, null, remedyForRepeats);
  }
}
