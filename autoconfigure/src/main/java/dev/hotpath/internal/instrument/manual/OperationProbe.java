package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Guard;
import dev.hotpath.Probe;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.row.Operation;

/** A probe of a running profiler. */
final class OperationProbe implements Probe {

  private final Guards guards;

  /** This need not be volatile, because a retired operation leads to its successor. */
  private Operation operation;

  private volatile long key;

  OperationProbe(Guards guards, Operation operation) {
    this.guards = guards;
    this.operation = operation;
    this.key = operation.key;
  }

  @Override
  public Guard start() {
    Frame frame = guards.enter(operation, key);
    if (frame != null && frame.wasLookedUp() && frame.operation().key != key) {
      operation = frame.operation();
      key = frame.operation().key;
    }
    return guards.guardOf(frame);
  }
}
