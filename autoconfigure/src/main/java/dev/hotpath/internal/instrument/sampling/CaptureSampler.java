package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.instrument.capture.Capture;
import dev.hotpath.internal.instrument.capture.CapturedSamples;
import dev.hotpath.internal.instrument.capture.Captures;
import dev.hotpath.internal.instrument.capture.SampledStretch;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.RootCapture;
import dev.hotpath.internal.instrument.root.TimedPaths;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.LineShape;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * The sampler's work for captures: it samples their threads densely, decodes the stacks of their
 * events, and looks for calls that are far slower than usual. Each sample stands for the time since
 * the one before.
 *
 * <p>Its monitor guards it, because a reader finishes a capture that the sampler has not got to.
 */
final class CaptureSampler implements CapturedSamples.Source {

  private static final long REQUESTED_INTERVAL_NS = 1_500_000;
  private static final long REQUESTED_SAVED_NS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long SLOW_INTERVAL_NS = TimeUnit.MILLISECONDS.toNanos(5);

  /** The part of the ordinary budget that slow calls may use. */
  private static final double PART_FOR_SLOW_CALLS = 0.25;

  private static final long BETWEEN_SEARCHES_NS = TimeUnit.MILLISECONDS.toNanos(25);

  /** Most requests have their name by then, so those that nobody asked for are hardly sampled. */
  private static final long UNDECIDED_NS = TimeUnit.MILLISECONDS.toNanos(2);

  private static final int MOST_THREADS = 4;

  private final Recorder recorder;
  private final NanoClock clock;
  private final Captures captures;
  private final ThreadStack.Source stacks;
  private final Random random;
  private final Runnable wake;
  private final double slowShare;
  private final CaptureBudget requested;
  private final CaptureBudget slow;
  private final KeptFrames keptFrames;
  private final LineShapes shapes;

  private final Map<Capture, CaptureSamples> samples = new HashMap<>();
  private final AtomicLong slowUsedNs = new AtomicLong();
  private long nextSearch;

  /**
   * @param share the ordinary budget
   * @param wake makes the sampler's thread call {@link #step} soon
   */
  CaptureSampler(
      Recorder recorder,
      Captures captures,
      double share,
      ThreadStack.Source stacks,
      Random random,
      Runnable wake) {
    this.recorder = recorder;
    this.clock = recorder.clock();
    this.captures = captures;
    this.stacks = stacks;
    this.random = random;
    this.wake = wake;
    this.nextSearch = clock.nanoTime();
    this.slowShare = share * PART_FOR_SLOW_CALLS;
    this.requested =
        new CaptureBudget(
            Math.max(share, SamplingBudget.DENSE_SHARE),
            REQUESTED_SAVED_NS,
            REQUESTED_INTERVAL_NS,
            nextSearch);
    this.slow =
        new CaptureBudget(
            slowShare, (long) (slowShare * SamplingBudget.SAVED_NS), SLOW_INTERVAL_NS, nextSearch);
    this.keptFrames = new KeptFrames(recorder.applicationCode(), name -> name);
    this.shapes = new LineShapes(recorder.applicationCode(), ClassUtils.getDefaultClassLoader());

    captures.sampleWith(this);
  }

  /** Does what is due, and returns the time until there is more to do. */
  long step() {
    searchForSlowCalls();
    long waitNs = sampleOpenCaptures();
    captures.settle();
    return waitNs;
  }

  /** The time that slow calls have used since this was last asked. The ordinary budget pays it. */
  long drainSlowUsedNs() {
    return slowUsedNs.getAndSet(0);
  }

  @Override
  public void wake() {
    wake.run();
  }

  @Override
  public boolean affordsSlowCall() {
    return slow.hasSavings(clock.nanoTime());
  }

  @Override
  public void spend(Capture capture, long nanos) {
    budgetOf(capture).spend(nanos);
    if (capture.reason() == Capture.Reason.SLOW) {
      slowUsedNs.addAndGet(nanos);
    }
  }

  @Override
  public synchronized CapturedSamples finish(Capture capture) {
    decodePaths();
    long start = clock.nanoTime();
    CapturedSamples finished =
        samplesOf(capture)
            .finish(stacks.loadedClasses(), this::shapeOf, recorder.applicationCode());
    samples.remove(capture);
    spend(capture, Math.min(TimedPaths.LONGEST_STACK_NS, clock.nanoTime() - start));
    return finished;
  }

  private synchronized @Nullable LineShape shapeOf(String location) {
    return shapes.of(location);
  }

  private void searchForSlowCalls() {
    long start = clock.nanoTime();
    if (start - nextSearch < 0 || recorder.isPaused() || !captures.mayCaptureSlowCall()) {
      return;
    }
    for (CallStack stack : recorder.stacks()) {
      RootCall root = RootCall.of(stack);
      if (root != null && start - root.start() >= RootCapture.Chooser.LEAST_SLOW_NS) {
        captures.captureIfSlow(root);
      }
    }
    long usedNs = Math.min(TimedPaths.LONGEST_STACK_NS, clock.nanoTime() - start);
    slow.spend(usedNs);
    slowUsedNs.addAndGet(usedNs);
    // Among thousands of threads, the search must still leave most of its budget to the captures.
    nextSearch = start + Math.max(BETWEEN_SEARCHES_NS, (long) (4 * usedNs / slowShare));
  }

  private synchronized long sampleOpenCaptures() {
    long waitNs = Long.MAX_VALUE;
    List<Capture> open = captures.open();
    for (Capture capture : open) {
      CaptureSamples own = samplesOf(capture);
      long now = clock.nanoTime();
      if (capture.reason() == Capture.Reason.UNDECIDED && now - capture.began() < UNDECIDED_NS) {
        own.dueAt = capture.began() + UNDECIDED_NS;
      } else if (now - own.dueAt >= 0) {
        sample(capture, own, now);
        // The moments are uneven, so that they cannot keep step with a loop.
        own.dueAt =
            now + (long) (budgetOf(capture).waitNs(clock.nanoTime()) * (0.5 + random.nextDouble()));
      }
      waitNs = Math.min(waitNs, own.dueAt - clock.nanoTime());
    }
    decodePaths();
    samples.keySet().removeIf(capture -> !captures.holds(capture));
    return waitNs;
  }

  private void sample(Capture capture, CaptureSamples own, long start) {
    List<CallStack> threads = new ArrayList<>();
    for (CallStack stack : recorder.stacks()) {
      if (capture.follows(stack)) {
        stack.observe(capture);
        threads.add(stack);
      }
    }
    // The root's own thread is always among those that are sampled.
    Collections.shuffle(threads, random);
    threads.sort(Comparator.comparing(capture.root()::hasOtherThread));
    long gcNs = recorder.gcPauses().totalNs();
    long periodNs = Math.max(1, start - own.sampledUntil - (gcNs - own.gcNs));
    long endNs = capture.root().elapsedNs(start);
    own.sampledUntil = start;
    own.gcNs = gcNs;
    List<SampledStretch> seen = new ArrayList<>();
    int drawn = Math.min(MOST_THREADS, threads.size());
    int certain =
        drawn > 0 && !capture.root().isDetached() && capture.root().isOn(threads.get(0)) ? 1 : 0;
    for (int i = 0; i < drawn; i++) {
      long nanos =
          i < certain ? periodNs : periodNs * (threads.size() - certain) / (drawn - certain);
      SampledStretch stretch = take(capture, threads.get(i), own, endNs, nanos);
      if (stretch != null) {
        seen.add(stretch);
      }
    }
    own.endTick(seen);
    spend(capture, Math.min((drawn + 1) * TimedPaths.LONGEST_STACK_NS, clock.nanoTime() - start));
  }

  private @Nullable SampledStretch take(
      Capture capture, CallStack stack, CaptureSamples own, long endNs, long nanos) {
    // A timed call has taken its own stack.
    if (TimedMoment.isInCall(stack)) {
      return null;
    }
    RootCall root = capture.root();
    TimedMoment moment = root.hasOtherThread(stack) ? null : new TimedMoment(stack, root);
    ThreadStack taken = stacks.stackOf(stack.thread());
    if (!capture.follows(stack)) {
      return null;
    }
    List<CodeFrame> frames = keptFrames.of(taken.frames());
    return frames.isEmpty()
            || StackSampler.isOwnWork(frames)
            || (moment != null && moment.isTimed(frames))
        ? null
        : own.add(stack, frames, taken.blocked(), endNs, nanos);
  }

  private void decodePaths() {
    for (Captures.Undecoded undecoded : captures.drainPaths()) {
      if (undecoded.capture().reason() != Capture.Reason.UNWANTED) {
        long start = clock.nanoTime();
        undecoded.path().decode(keptFrames::ofTimedCall);
        spend(undecoded.capture(), Math.min(TimedPaths.LONGEST_STACK_NS, clock.nanoTime() - start));
      }
    }
  }

  private CaptureSamples samplesOf(Capture capture) {
    return samples.computeIfAbsent(
        capture,
        absent ->
            new CaptureSamples(
                capture, stacks.loadedClasses(), recorder.gcPauses().totalNs(), random));
  }

  private CaptureBudget budgetOf(Capture capture) {
    return capture.reason() == Capture.Reason.SLOW ? slow : requested;
  }
}
