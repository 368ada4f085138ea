package dev.hotpath.test;

import dev.hotpath.Allocation;
import dev.hotpath.FunctionRow;

/** Assertions on a measured method or block. */
public final class FunctionAssert extends TimingAssert<FunctionAssert, FunctionRow> {

  FunctionAssert(FunctionRow row) {
    super(row, FunctionAssert.class);
  }

  /** Verifies the mean bytes that a call allocates, callees included. Fails if that is unknown. */
  public FunctionAssert hasMeanAllocationAtMost(long bytes) {
    Allocation allocation = actual.allocation();
    if (allocation == null) {
      throw failure(
          "The allocation of '%s' is unknown. It needs profiling.allocation.enabled=true, and calls"
              + " that run on platform threads.",
          actual.name());
    }
    if (actual.partlyFollowed()) {
      throw failure(
          "The allocation of '%s' is unknown, because some of its work could not be followed. Run"
              + " that work on the platform threads of a watched executor or a Reactor scheduler.",
          actual.name());
    }
    long mean = allocation.meanBytes();
    return check(mean <= bytes, "mean allocation", "at most " + bytes + " B", mean + " B");
  }
}
