package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.Report;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.testing.TestProfiler;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * A profiler on a fake clock, whose sampler ticks as that clock moves and sees made-up stacks. Its
 * random numbers are seeded, and the application's code is in {@code com.acme}.
 */
public final class MadeUpStacks implements ThreadStack.Source {
  public static final long MILLISECOND = 1_000_000;
  public static final String SLEEP = "java.lang.Thread.sleep";

  private static final ThreadStack IDLE = new ThreadStack(new StackTraceElement[0], false);

  public final TestProfiler test;
  public final Roots roots;
  final StackSampler sampler;

  /** How long taking a stack lasts on the clock, from outside and on the thread itself. */
  long stackNs = 1000;

  long pathNs;
  long stacksTaken;
  long pathsTaken;
  RuntimeException failure;

  /** What the thread goes on to do after its stack was taken, and before the sampler has it. */
  Runnable whileTakingStack = () -> {};

  private final Map<Thread, ThreadStack> stacks = new ConcurrentHashMap<>();
  private long loadedClasses;
  private long sinceSecond;

  public MadeUpStacks() {
    this(1);
  }

  public MadeUpStacks(long seed) {
    this(TestProfiler.of("com.acme"), seed);
  }

  public MadeUpStacks(TestProfiler test, long seed) {
    this.test = test;
    this.roots = test.roots();
    Random random = new Random(seed);
    sampler = new StackSampler(test.recorder, roots, Duration.ofMillis(10), 0.01, this, random);
    roots.timedPaths().simulate(random::nextDouble, this::ownStack);
    sampler.beginPeriod();
  }

  /** Each frame is {@code class.method} or {@code class.method:line}, the innermost first. */
  public static StackTraceElement[] frames(String... frames) {
    return Stream.of(frames)
        .map(
            frame -> {
              String[] parts = frame.split(":", -1);
              int dot = parts[0].lastIndexOf('.');
              String type = parts[0].substring(0, dot);
              String file = type.substring(type.lastIndexOf('.') + 1) + ".java";
              int line = parts.length > 1 ? Integer.parseInt(parts[1]) : 1;
              return new StackTraceElement(type, parts[0].substring(dot + 1), file, line);
            })
        .toArray(StackTraceElement[]::new);
  }

  public void requests(String route, int count, IntConsumer handler) {
    for (int i = 0; i < count; i++) {
      RootCall root = roots.enter(roots.named(route));
      handler.accept(i);
      if (root != null) {
        root.end();
      }
    }
  }

  /** Lets time pass while the current thread has this stack. */
  public void spend(double millis, String... frames) {
    show(Thread.currentThread(), frames);
    pass(millis);
  }

  /**
   * The same with the real frames of {@code com.acme} and the JDK that called this, outside those.
   */
  public void spendHere(double millis, String... frames) {
    Stream<StackTraceElement> real =
        Stream.of(new Throwable().getStackTrace())
            .dropWhile(frame -> !frame.getClassName().startsWith("com.acme."))
            .takeWhile(frame -> !frame.getClassName().startsWith("dev.hotpath."));
    StackTraceElement[] all =
        Stream.concat(Stream.of(frames(frames)), real).toArray(StackTraceElement[]::new);
    stacks.put(Thread.currentThread(), new ThreadStack(all, false));
    pass(millis);
  }

  public void blockFor(double millis, String... frames) {
    stacks.put(Thread.currentThread(), new ThreadStack(frames(frames), true));
    pass(millis);
  }

  /** Raises the JVM's count of loaded classes. */
  public void loadClasses(int count) {
    loadedClasses += count;
  }

  /** Gives a thread this stack from now on. */
  void show(Thread thread, String... frames) {
    stacks.put(thread, new ThreadStack(frames(frames), false));
  }

  /** The report, once the sampler has collected the paths that timed calls have noted. */
  public Report report() {
    pass((sampler.nanosToNextTick() + 1.0) / MILLISECOND);
    return test.profiler.report();
  }

  @Override
  public ThreadStack stackOf(Thread thread) {
    if (failure != null) {
      throw failure;
    }
    stacksTaken++;
    test.clock.advance(stackNs);
    ThreadStack taken = stacks.getOrDefault(thread, IDLE);
    whileTakingStack.run();
    stacks.put(thread, taken);
    return taken;
  }

  @Override
  public long loadedClasses() {
    return loadedClasses;
  }

  /** Lets time pass. Taking a stack pauses every thread, so that time comes on top. */
  public void pass(double millis) {
    for (long left = (long) (millis * MILLISECOND); left > 0; ) {
      long step = Math.max(0, Math.min(left, sampler.nanosToNextTick()));
      test.clock.advance(step);
      left -= step;
      sinceSecond += step;
      if (sampler.nanosToNextTick() <= 0) {
        sampler.tick(false);
      }
      if (sinceSecond >= 1000 * MILLISECOND) {
        sinceSecond = 0;
        test.recorder.collector().tick();
      }
    }
  }

  private Throwable ownStack() {
    pathsTaken++;
    test.clock.advance(pathNs);
    Throwable stack = new Throwable(null, null, false, true) {};
    stack.setStackTrace(stacks.getOrDefault(Thread.currentThread(), IDLE).frames());
    return stack;
  }
}
