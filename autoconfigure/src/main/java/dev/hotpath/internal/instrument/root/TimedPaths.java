package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The stacks that timed calls take of their own threads, until the sampler collects them. That
 * stops no other thread, and costs a tenth of a stack that is taken from outside.
 *
 * <p>A call is chosen with a chance in proportion to its time, and then stands for the calls that
 * were not. The choices within a root are evenly spaced from a random start, so its lines get their
 * true shares sooner than they would if each call were drawn on its own.
 */
public final class TimedPaths {

  /**
   * The deepest stack takes less than this. If taking one lasts longer, the thread has waited for a
   * processor. That is not charged, or a busy machine would get hardly any samples.
   */
  public static final long LONGEST_STACK_NS = 2_000_000;

  /** This bounds what a burst of calls can cost before the sampler has slowed them down. */
  private static final int MOST_PENDING = 64;

  private final Recorder recorder;
  private final List<TimedPath> pending = new ArrayList<>();
  private final AtomicLong usedNs = new AtomicLong();

  private volatile long intervalNs;
  private volatile boolean full;
  private volatile DoubleSupplier random = () -> ThreadLocalRandom.current().nextDouble();
  private volatile Supplier<Throwable> stacks = Throwable::new;

  /** A stack that is not decoded yet, and the chance with which its call was chosen. */
  record Stack(Throwable frames, Thread thread, double chance) {}

  /**
   * One chosen call.
   *
   * @param nanos the time that it stands for
   * @param calls how many calls it stands for
   * @param onEventLoop whether it kept an event loop from its other work
   */
  public record TimedPath(
      RootCall root,
      Activity activity,
      Operation callee,
      Throwable stack,
      long nanos,
      double calls,
      boolean onEventLoop) {}

  TimedPaths(Recorder recorder) {
    this.recorder = recorder;
  }

  /** Sets the time of calls that one stack stands for. With 0, the default, none is taken. */
  public void setIntervalNs(long intervalNs) {
    if (this.intervalNs != intervalNs) {
      this.intervalNs = intervalNs;
    }
  }

  /** Replaces the numbers from 0 to 1 and the stacks, for a simulation that can be repeated. */
  public void simulate(DoubleSupplier random, Supplier<Throwable> stacks) {
    this.random = random;
    this.stacks = stacks;
  }

  /** Removes and returns the paths that have been noted. */
  public synchronized List<TimedPath> drain() {
    List<TimedPath> paths = List.copyOf(pending);
    pending.clear();
    full = false;
    return paths;
  }

  /** The time that the application's threads have spent taking stacks since this was last asked. */
  public long drainUsedNs() {
    return usedNs.getAndSet(0);
  }

  boolean isOn() {
    return intervalNs > 0;
  }

  /** Takes the current thread's stack if a call of about this duration is chosen. */
  @Nullable Stack choose(RootCall root, long nanos) {
    long interval = intervalNs;
    if (interval == 0 || nanos <= 0) {
      return null;
    }
    double chance = Math.min(1, (double) nanos / interval);
    double due = (root.pathDue < 0 ? random.getAsDouble() : root.pathDue) + chance;
    root.pathDue = due < 1 ? due : due - 1;
    return due < 1 || full ? null : take(chance);
  }

  /**
   * Adds time that the root has waited for a chosen call.
   *
   * @param endsCall false for time that comes before or after the call's end, such as that of rows
   */
  void add(
      RootCall root,
      Activity activity,
      Operation callee,
      Stack stack,
      long nanos,
      boolean endsCall) {
    try (OwnWork own = recorder.ownWork()) {
      long weight = (long) (nanos / stack.chance());
      double calls = endsCall ? 1 / stack.chance() : 0;
      // A call that does not block has let go of the thread between its start and its end.
      boolean onEventLoop =
          stack.thread() == Thread.currentThread() && root.eventLoops().isHeldFor(nanos);
      offer(new TimedPath(root, activity, callee, stack.frames(), weight, calls, onEventLoop));
    } catch (StackOverflowError | OutOfMemoryError fault) {
      recorder.warnings().fault = fault;
    }
  }

  private synchronized void offer(TimedPath path) {
    if (pending.size() < MOST_PENDING) {
      pending.add(path);
    } else {
      full = true;
    }
  }

  private @Nullable Stack take(double chance) {
    try (OwnWork own = recorder.ownWork()) {
      long start = recorder.clock().nanoTime();
      Stack stack = new Stack(stacks.get(), Thread.currentThread(), chance);
      usedNs.addAndGet(Math.min(LONGEST_STACK_NS, recorder.clock().nanoTime() - start));
      return stack;
    } catch (StackOverflowError | OutOfMemoryError fault) {
      recorder.warnings().fault = fault;
      return null;
    }
  }
}
