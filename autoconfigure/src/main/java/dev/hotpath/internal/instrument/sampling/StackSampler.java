package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.instrument.capture.Captures;
import dev.hotpath.internal.instrument.root.EventLoops;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.root.SampleListener;
import dev.hotpath.internal.instrument.root.TimedPaths;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * Takes stacks of the threads that work for a root or a measured call, and collects those that
 * timed calls have taken themselves. It only reads what the recorder knows anyway.
 *
 * <p>Time is cut into periods, and one tick falls at a random moment of each. A period's length is
 * settled before it begins, so nothing that a thread does can move its tick. A stack stands for the
 * whole period, divided by the chance with which its thread was drawn. Every moment of every call
 * is thus expected to count exactly once, whatever the rate.
 *
 * <p>On a busy machine, a running thread's stack comes only once that thread has a processor. A
 * period therefore lasts until its stack has come, or running code would be counted too little.
 */
public final class StackSampler implements AutoCloseable {
  private static final long LATE_NS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long PUNCTUAL_NS = TimeUnit.MICROSECONDS.toNanos(130);
  private static final int MOST_POSTPONED = 3;
  private static final long MOST_OVERRUN_NS = TimeUnit.SECONDS.toNanos(1);

  /**
   * Beyond this, a tick has only waited for a processor, which delays nobody and is not charged.
   */
  private static final long LONGEST_LOOK_NS = TimeUnit.MILLISECONDS.toNanos(5);

  /** A request to sample densely is noticed within this time, however long the periods are. */
  private static final long LONGEST_PARK_NS = TimeUnit.MILLISECONDS.toNanos(200);

  private final Recorder recorder;
  private final NanoClock clock;
  private final ThreadStack.Source stacks;
  private final @Nullable TimedPaths paths;
  private final Random random;
  private final double share;
  private final SamplingBudget budget;
  private final DenseSampling dense;
  private final Candidates candidates;
  private final SampleStore store;
  private final KeptFrames keptFrames;

  private final AtomicLong usedNs = new AtomicLong();
  private @Nullable DaemonLoop loop;
  private volatile @Nullable CaptureSampler forCaptures;

  private long periodNs;
  private long periodEnd;
  private long nextTick;
  private int postponed;
  private long accountedUntil;

  /**
   * @param roots null if routes are not measured
   * @param share the part of the wall time that sampling may use, above 0 and up to 1
   */
  public StackSampler(Recorder recorder, @Nullable Roots roots, Duration interval, double share) {
    this(recorder, roots, interval, share, ThreadStack::of, new Random());
  }

  StackSampler(
      Recorder recorder,
      @Nullable Roots roots,
      Duration interval,
      double share,
      ThreadStack.Source stacks,
      Random random) {
    this.recorder = recorder;
    this.clock = recorder.clock();
    this.stacks = stacks;
    this.paths = roots == null ? null : roots.timedPaths();
    this.random = random;
    this.share = share;
    this.budget = new SamplingBudget(share, interval.toNanos());
    this.dense = new DenseSampling(clock);
    this.candidates = new Candidates(random, clock.nanoTime());
    this.store =
        new SampleStore(
            clock,
            random,
            new WarmUp(stacks::loadedClasses),
            recorder.applicationCode().packages(),
            new LineShapes(recorder.applicationCode(), ClassUtils.getDefaultClassLoader())::of,
            interval.toNanos());
    this.keptFrames = new KeptFrames(recorder.applicationCode(), store::shared);
    this.periodEnd = clock.nanoTime();
    this.accountedUntil = periodEnd;
    recorder.collector().add(store);
    recorder.collector().add(dense);
    recorder.collector().onSampleRequest(dense::begin);
  }

  /** Also samples for the captures from now on, if it has been started. */
  public void sampleFor(Captures captures) {
    DaemonLoop running = loop;
    if (running != null) {
      forCaptures = new CaptureSampler(recorder, captures, share, stacks, random, running::wake);
    }
  }

  public StackSampler start() {
    beginPeriod();
    loop = new DaemonLoop("hotpath-sampler", recorder.warnings()::threadFailed, this::waitAndTick);
    return this;
  }

  @Override
  public void close() {
    if (loop != null) {
      loop.close();
    }
    if (paths != null) {
      paths.setIntervalNs(0);
    }
  }

  /** The time that sampling has used so far, on its own thread and on the application's. */
  public long usedNs() {
    return usedNs.get();
  }

  private void waitAndTick(DaemonLoop running) {
    long parkNs = LONGEST_PARK_NS;
    CaptureSampler captures = forCaptures;
    if (captures != null) {
      parkNs = Math.min(parkNs, captures.step());
      long capturesNs = captures.drainSlowUsedNs();
      usedNs.addAndGet(capturesNs);
      budget.spend(capturesNs);
    }
    long collecting = recorder.gcPauses().totalNs();
    running.park(Math.min(parkNs, nanosToNextTick()));
    long lateNs = -nanosToNextTick();
    boolean delayedByGc = lateNs > LATE_NS && recorder.gcPauses().refresh() != collecting;
    if (lateNs > PUNCTUAL_NS && !delayedByGc && postponed < MOST_POSTPONED) {
      // A running thread may have kept the sampler off its processor until it began to wait. That
      // is no random moment, so another one close by is drawn.
      postponed++;
      nextTick = clock.nanoTime() + (long) (random.nextDouble() * 2 * LATE_NS);
    } else if (lateNs >= 0) {
      postponed = 0;
      tick(delayedByGc);
    } else if (dense.isOn() && budget.mode() != SamplingBudget.Mode.DENSE) {
      periodEnd = clock.nanoTime();
      beginPeriod();
    }
  }

  long nanosToNextTick() {
    return nextTick - clock.nanoTime();
  }

  /** Settles the length of the next period, and the moment of its tick. */
  void beginPeriod() {
    long now = clock.nanoTime();
    budget.setMode(
        dense.isOn()
            ? SamplingBudget.Mode.DENSE
            : candidates.sawOnlyStartUp()
                ? SamplingBudget.Mode.STARTING
                : SamplingBudget.Mode.ORDINARY);
    periodNs = budget.periodNs();
    long start = now - periodEnd > 0 ? now : periodEnd;
    periodEnd = start + periodNs;
    nextTick = start + (long) (random.nextDouble() * periodNs);
    if (paths != null) {
      paths.setIntervalNs(budget.pathIntervalNs());
    }
  }

  /**
   * Takes this period's stacks, and begins the next period.
   *
   * @param delayedByGc whether a collection made the tick late. It then takes no stack, which would
   *     only show the line that happened to allocate last.
   */
  void tick(boolean delayedByGc) {
    try {
      long start = clock.nanoTime();
      long collecting = recorder.gcPauses().totalNs();
      List<Candidates.Drawn> drawn =
          recorder.isPaused() || delayedByGc
              ? List.of()
              : candidates.draw(recorder.stacks(), budget.stacksWithin(periodNs), start);
      store.beginTick(start);
      long looked = clock.nanoTime();
      drawn.forEach(thread -> take(thread, collecting));
      long taken = clock.nanoTime();
      // A collection that ran meanwhile is not the sampler's cost.
      long stacksNs = Math.max(0, taken - looked - (recorder.gcPauses().totalNs() - collecting));
      int noted = collectPaths();
      store.settle();
      long end = clock.nanoTime();
      if (!ThreadStack.ALWAYS_STOPS_ALL) {
        stacksNs = Math.min(stacksNs, drawn.size() * TimedPaths.LONGEST_STACK_NS);
      }
      long lookNs = Math.min(looked - start + (noted == 0 ? end - taken : 0), LONGEST_LOOK_NS);
      long pathsNs =
          Math.min(end - taken, noted * TimedPaths.LONGEST_STACK_NS)
              + (paths == null ? 0 : paths.drainUsedNs());
      account(end, new SamplingBudget.Cost(lookNs, drawn.size(), stacksNs, pathsNs));
    } catch (RuntimeException fault) {
      recorder.warnings().fault(fault);
    } finally {
      beginPeriod();
    }
  }

  private void account(long now, SamplingBudget.Cost cost) {
    usedNs.addAndGet(cost.totalNs());
    if (!recorder.isPaused()) {
      budget.account(now - accountedUntil, cost);
    }
    accountedUntil = now;
  }

  private void take(Candidates.Drawn drawn, long collectingBefore) {
    CallStack stack = drawn.stack();
    SampledCall call = drawn.call();
    RootCall root = call.root();
    // A task's time overlaps that of the root's own thread, so it cannot count twice.
    boolean onOtherThread = root != null && root.hasOtherThread(stack);
    TimedMoment moment = root == null || onOtherThread ? null : new TimedMoment(stack, root);
    SampleListener listener = SampleListener.CURRENT.get(stack);
    boolean inTimedCall = TimedMoment.isInCall(stack);

    long start = clock.nanoTime();
    ThreadStack taken = stacks.stackOf(stack.thread());
    long end = clock.nanoTime();
    if (!wasIn(call, stack, taken, start + (end - start) / 2)) {
      return;
    }
    List<CodeFrame> frames = keptFrames.of(taken.frames());
    if (isOwnWork(frames) || (moment != null && moment.isTimed(frames))) {
      return;
    }
    long gcNs = recorder.gcPauses().totalNs() - collectingBefore;
    // If only the sampler was held up, the call went on, and the stack stands for no more than it.
    long mostNs = Math.min(MOST_OVERRUN_NS, call.durationNs(end));
    long overrunNs = Math.max(0, Math.min(mostNs, end - periodEnd - gcNs));
    long nanos = Math.round((periodNs + overrunNs) / drawn.chance());
    if (listener != null && !inTimedCall && listener == SampleListener.CURRENT.get(stack)) {
      listener.sampled(frames, nanos);
    }
    Sample sample = Sample.ofThread(frames, onOtherThread, taken.blocked(), nanos);
    sample.onEventLoop = EventLoops.includes(stack.thread());
    store.add(call, sample, clock.nanoTime() - start);
  }

  /** Stores the paths that timed calls have noted, and returns how many there were. */
  private int collectPaths() {
    List<TimedPaths.TimedPath> noted = paths == null ? List.of() : paths.drain();
    for (TimedPaths.TimedPath path : noted) {
      List<CodeFrame> frames = keptFrames.ofTimedCall(path.stack().getStackTrace());
      Sample.Callee callee = new Sample.Callee(path.activity(), path.callee().id());
      // Rounding up or down by chance keeps the sum right.
      long calls = (long) (path.calls() + random.nextDouble());
      Sample sample = Sample.ofTimedCall(frames, callee, path.nanos(), calls);
      sample.onEventLoop = path.onEventLoop();
      store.add(new SampledCall(path.root()), sample, 0);
    }
    return noted.size();
  }

  /**
   * Taking a stack lasts longer than many a request. Dropping every stack whose root has ended by
   * then would hide the end of each request, so one is kept if it was taken inside some root and
   * the thread had begun no other by the time when it was stopped.
   */
  private static boolean wasIn(SampledCall call, CallStack stack, ThreadStack taken, long stopped) {
    SampledCall now = SampledCall.on(stack);
    if (now != null && now.identity.equals(call.identity)) {
      return taken.frames().length > 0;
    }
    return call.root() != null
        && (now == null || now.operation() == call.operation() || now.start - stopped > 0)
        && taken.isInsideProfiler();
  }

  /** That time is taken out of every call's duration, so it is no part of any activity. */
  static boolean isOwnWork(List<CodeFrame> frames) {
    for (CodeFrame frame : frames) {
      if (frame.role() == CodeFrame.Role.OWN_WORK) {
        return true;
      }
    }
    return false;
  }
}
