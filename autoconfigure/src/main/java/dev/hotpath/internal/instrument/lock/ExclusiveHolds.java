package dev.hotpath.internal.instrument.lock;

import java.lang.invoke.VarHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** For a lock with one owner, which itself guards these fields. */
final class ExclusiveHolds implements Holds {

  /** Stays after a hold, because storing a reference costs more than reading it. */
  private @Nullable Thread lastOwner;

  private int depth;
  private long since;

  @Override
  public int depth() {
    int held = depth;
    // Or a former owner could pair its own name with the next owner's depth.
    VarHandle.acquireFence();
    return lastOwner == Thread.currentThread() ? held : 0;
  }

  @Override
  public void begin(long now, int depth) {
    Thread thread = Thread.currentThread();
    if (lastOwner != thread) {
      lastOwner = thread;
    }
    since = now;
    VarHandle.releaseFence();
    this.depth = depth;
  }

  @Override
  public void setDepth(int depth) {
    this.depth = depth;
  }

  @Override
  public long end() {
    depth = 0;
    return since;
  }

  @Override
  public List<Thread> threads() {
    int held = depth;
    VarHandle.acquireFence();
    Thread owner = lastOwner;
    return held == 0 || owner == null ? List.of() : List.of(owner);
  }
}
