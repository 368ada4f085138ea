package dev.hotpath.internal.instrument.manual;

import com.sun.management.ThreadMXBean;
import dev.hotpath.Guard;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;

/** Opens guards, and keeps their own bytes out of the calls' allocation. */
final class Guards {

  private final Recorder recorder;

  /**
   * The JIT compiler never inlines a call through a handle that is no constant. So the code that
   * makes a guard stays small enough to be inlined itself, and the guard need not be allocated.
   */
  private final MethodHandle enter = findEnter();

  private final boolean countingBytes;
  private final long guardBytes;

  /** This is written only to force a real allocation while the guard's size is measured. */
  @SuppressWarnings("UnusedVariable")
  private @Nullable Guard escaped;

  Guards(Recorder recorder) {
    this.recorder = recorder;
    this.guardBytes = recorder.settings().allocation() ? measureGuardSize() : 0;
    this.countingBytes = guardBytes > 0;
  }

  CallGuard open(Operation operation) {
    return guardOf(enter(operation, operation.key));
  }

  @Nullable Frame enter(Operation operation, long key) {
    try {
      return (Frame) enter.invokeExact(recorder, operation, key);
    } catch (Throwable fault) {
      recorder.warnings().fault = fault;
      return null;
    }
  }

  CallGuard guardOf(@Nullable Frame frame) {
    CallGuard guard = new CallGuard(frame);
    if (countingBytes && frame != null) {
      frame.disown(guard, guardBytes);
    }
    return guard;
  }

  private static MethodHandle findEnter() {
    try {
      MethodType type = MethodType.methodType(Frame.class, Operation.class, long.class);
      return MethodHandles.lookup().findVirtual(Recorder.class, "enter", type);
    } catch (ReflectiveOperationException missing) {
      throw new LinkageError("enter", missing);
    }
  }

  private long measureGuardSize() {
    if (!(ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads)
        || !threads.isThreadAllocatedMemorySupported()) {
      return 0;
    }
    long least = Long.MAX_VALUE;
    // The first round also loads classes.
    for (int round = 0; round < 3; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      escaped = new CallGuard(null);
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    return least;
  }
}
