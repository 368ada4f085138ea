package dev.hotpath.internal.record;

/** A stretch in which what the thread allocates is the profiler's, and charged to no call. */
public interface OwnWork extends AutoCloseable {

  OwnWork NONE = () -> {};

  @Override
  void close();
}
