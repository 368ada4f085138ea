package dev.hotpath;

import org.jspecify.annotations.Nullable;

/** Work that gives many items: subscriptions to a {@code Flux}, and runs of a {@code Stream}. */
public interface StreamRow {

  /** Stable across runs: the given name, the method's signature, or a file and line. */
  String id();

  /** The shortest form of the id that is unique in the report. */
  String name();

  /** How many began. */
  long started();

  /** How many have not ended, at this moment. */
  long active();

  /** The items that passed, those of active streams included. */
  long items();

  /** Items per second of wall time. Null if none passed. */
  @Nullable Double itemsPerSecond();

  /** How many ended normally. */
  long completed();

  /** How many ended with an exception. */
  long failed();

  /** How many were cancelled, or closed before their end. */
  long cancelled();

  /** How many were garbage collected without having ended. */
  long abandoned();

  /** The items that subscribers asked for in bounded requests. Null unless it is a {@code Flux}. */
  @Nullable Long requested();

  /** The subscriptions that asked for everything at once. Null unless it is a {@code Flux}. */
  @Nullable Long unbounded();

  /** Items asked for and not yet given, at this moment. Null unless it is a {@code Flux}. */
  @Nullable Long demand();

  /** From the start to the first item. Null until there has been one. */
  @Nullable Distribution firstItem();

  /** From start to end, whatever the outcome. Null until one has ended. */
  @Nullable Distribution duration();
}
