package dev.hotpath;

import org.jspecify.annotations.Nullable;

/** Work that gives one result later: futures, subscriptions to a {@code Mono}, suspending calls. */
public interface FutureRow {

  /** Stable across runs: the given name, the method's signature, or a file and line. */
  String id();

  /** The shortest form of the id that is unique in the report. */
  String name();

  /** How many began. */
  long started();

  /** How many have not ended, at this moment. */
  long pending();

  /** How many ended normally. */
  long completed();

  /** How many ended with an exception. */
  long failed();

  /** How many were cancelled. */
  long cancelled();

  /** How many were garbage collected without having ended. */
  long abandoned();

  /** From start to end, whatever the outcome. Null until one has ended. */
  @Nullable Distribution duration();
}
