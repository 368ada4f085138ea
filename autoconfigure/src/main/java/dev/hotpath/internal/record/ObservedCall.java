package dev.hotpath.internal.record;

import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.stack.Activity;
import org.jspecify.annotations.Nullable;

/** What a {@link CallObserver} wants to hear about one call. Any thread may tell it. */
public interface ObservedCall {

  /** Stands for a call that nobody observes. */
  ObservedCall NONE = new ObservedCall() {};

  /** The row may differ from the one that the call began with. */
  default void ended(Operation row, long durationNs, @Nullable String exception) {}

  /** Ends a call that counts nowhere. */
  default void ignored() {}

  /** Says that it is an outgoing call, and gives its line if the stack cannot show that. */
  default void countsAs(Activity activity, @Nullable String line) {}

  /** Adds rows, and the time that fetching them took after the call's end. */
  default void addRows(long rows, long fetchNs) {}
}
