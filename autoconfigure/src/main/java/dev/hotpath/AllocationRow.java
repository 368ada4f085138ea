package dev.hotpath;

import org.jspecify.annotations.Nullable;

/** The objects of one type that one line allocates for one root, estimated from samples. */
public interface AllocationRow {

  /** The name of the root, if the thread worked for one. */
  @Nullable String root();

  /** The application's innermost line, as in a stack trace, if the stack has one. */
  @Nullable String location();

  /** The class of the objects, such as {@code byte[]}. */
  String type();

  /** About how many bytes were allocated. */
  long bytes();

  /** Those bytes as a share of all that were sampled. */
  double percent();

  /** The samples that the estimate rests on. */
  long samples();
}
