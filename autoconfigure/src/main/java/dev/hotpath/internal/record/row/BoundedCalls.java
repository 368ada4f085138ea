package dev.hotpath.internal.record.row;

import java.util.ArrayList;
import java.util.List;

/** Keeps calls up to a limit, and counts those beyond it. */
final class BoundedCalls {

  record Contents(List<EndedCall> calls, long skipped) {}

  private final int most;
  private List<EndedCall> calls = new ArrayList<>();
  private long skipped;

  BoundedCalls(int most) {
    this.most = most;
  }

  synchronized void offer(EndedCall call) {
    if (calls.size() < most) {
      calls.add(call);
    } else {
      skipped++;
    }
  }

  synchronized int size() {
    return calls.size();
  }

  synchronized Contents contents() {
    return new Contents(List.copyOf(calls), skipped);
  }

  /** Returns the contents, and starts over. */
  synchronized Contents take() {
    Contents taken = new Contents(calls, skipped);
    calls = new ArrayList<>();
    skipped = 0;
    return taken;
  }
}
