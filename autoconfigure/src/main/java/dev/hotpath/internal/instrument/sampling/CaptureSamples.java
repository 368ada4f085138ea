package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.instrument.capture.Capture;
import dev.hotpath.internal.instrument.capture.CapturedSamples;
import dev.hotpath.internal.instrument.capture.SampledStretch;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.capture.CaptureEvents;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.LineShape;
import dev.hotpath.internal.report.stack.NodeKind;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.internal.report.stack.StackClassifier;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The samples of one capture, and the waits and tasks that they show. Its sampler guards it. */
final class CaptureSamples {

  private static final long MOST_BYTES = 200_000;

  /** A call that loads this many classes says little about later ones. */
  private static final int CLASSES_OF_WARM_UP = 50;

  /** A single sample may be of the briefest wait. */
  private static final int LEAST_SAMPLES = 2;

  /** Less of a timed activity than this is only a difference between two clocks. */
  private static final double LEAST_UNSEEN_SHARE = 0.05;

  /** When the capture was last sampled, and when it is next, on the recorder's clock. */
  long sampledUntil;

  long dueAt;

  /** The collector's pauses up to the last sample. */
  long gcNs;

  private final Capture capture;
  private final long classesBefore;
  private final SampledCall call;
  private final RandomGenerator random;
  private Map<Thread, SampledStretch> stretches = new HashMap<>();
  private int startedCalls;

  CaptureSamples(Capture capture, long classesBefore, long gcNs, RandomGenerator random) {
    this.capture = capture;
    this.classesBefore = classesBefore;
    this.call = new SampledCall(capture.root());
    this.random = random;
    this.gcNs = gcNs;
    this.sampledUntil = capture.began();
    this.dueAt = capture.began();
  }

  /**
   * Adds a sample that ends at this time in the call, and returns the wait or task that it shows.
   */
  @Nullable SampledStretch add(
      CallStack stack, List<CodeFrame> frames, boolean blocked, long endNs, long nanos) {
    boolean task = capture.root().hasOtherThread(stack);
    call.add(Sample.ofThread(frames, task, blocked, nanos), random);
    StackSummary summary = StackClassifier.classify(frames, blocked, frame -> false);
    Activity activity = summary.activity();
    boolean waits = activity.isWaitForThread() || activity.equals(Activity.SLEEP);
    if (!waits && capture.root().isOn(stack)) {
      return null;
    }
    return new SampledStretch(
        stack.thread(),
        capture.callOn(stack),
        waits ? CaptureEvents.WAITS : CaptureEvents.TASKS,
        waits ? activity.key() : "task",
        waits ? summary.location() : outermostLine(frames),
        Math.max(0, endNs - nanos),
        nanos,
        1);
  }

  /** Continues the stretches that this tick has seen again, and ends the others. */
  void endTick(List<SampledStretch> seen) {
    int started = capture.root().timedCalls().started();
    Map<Thread, SampledStretch> next = new HashMap<>();
    for (SampledStretch latest : seen) {
      SampledStretch known = stretches.get(latest.thread());
      // A sleep before a statement and one after it are two waits.
      boolean interrupted = started != startedCalls && latest.name().equals(Activity.SLEEP.key());
      SampledStretch both = known == null || interrupted ? null : known.continuedBy(latest);
      if (both != null) {
        stretches.remove(latest.thread());
      }
      next.put(latest.thread(), both == null ? latest : both);
    }
    stretches.values().stream()
        .filter(ended -> ended.samples() >= LEAST_SAMPLES)
        .forEach(capture::addSampled);
    stretches = next;
    startedCalls = started;
  }

  CapturedSamples finish(
      long classes, Function<String, @Nullable LineShape> shapes, ApplicationCode code) {
    endTick(List.of());
    RootCall root = capture.root();
    String id = root.operation().id();
    long durationNs = capture.outcome().require(CapturesSection.DURATION);
    long loaded = classes - classesBefore;
    SampleTree tree = new SampleTree(MOST_BYTES);
    for (Sample sample : call.samples) {
      List<NodeKind> kinds = new ArrayList<>();
      SampleStore.addIf(loaded > 0 && mayBeDoneOnce(sample, loaded, code), NodeKind.WARM_UP, kinds);
      // Samples of only a part of the call must not be scaled up to all of it.
      SampleStore.addIf(root.isDetached() || capture.isPartial(), NodeKind.ASYNC, kinds);
      SampleStore.addIf(sample.onOtherThread, NodeKind.OTHER_THREADS, kinds);
      SampleStore.addIf(sample.blocked, NodeKind.BLOCKED, kinds);
      tree.add(id, kinds, sample, durationNs);
    }
    timedSamples().forEach(sample -> tree.add(id, List.of(), sample, durationNs));
    return new Tree(tree, shapes, code.packages(), loaded >= CLASSES_OF_WARM_UP);
  }

  /**
   * Calls that the capture has not seen get a sample without frames, or the others got their time.
   */
  private List<Sample> timedSamples() {
    List<Sample> samples = new ArrayList<>();
    Map<Activity, Long> seenNs = new HashMap<>();
    capture.forEachPath(
        (frames, activity, callee, nanos, calls) -> {
          samples.add(
              Sample.ofTimedCall(frames, new Sample.Callee(activity, callee), nanos, calls));
          seenNs.merge(activity, nanos, Long::sum);
        });
    for (Row timed : capture.outcome().get(RoutesSection.TIMED_ACTIVITIES, List.of())) {
      Activity activity = new Activity(timed.require(RoutesSection.ACTIVITY));
      long allNs = timed.require(RoutesSection.NANOS);
      long unseenNs = allNs - seenNs.getOrDefault(activity, allNs);
      if (capture.isPartial() && unseenNs > LEAST_UNSEEN_SHARE * allNs) {
        samples.add(Sample.ofTimedCall(List.of(), new Sample.Callee(activity, ""), unseenNs, 0));
      }
    }
    return samples;
  }

  /**
   * One call cannot show that a library does its work each time, and the first does much only once.
   * A sleep and the application's own code may give a finding even then.
   */
  private static boolean mayBeDoneOnce(Sample sample, long loadedClasses, ApplicationCode code) {
    List<CodeFrame> frames = Stream.of(sample.frames).map(code::frameOf).toList();
    Activity activity = StackClassifier.classify(frames, sample.blocked, frame -> false).activity();
    return loadedClasses < CLASSES_OF_WARM_UP
        ? activity.equals(Activity.CLASS_LOADING)
        : !activity.equals(Activity.SLEEP) && !activity.equals(Activity.APPLICATION);
  }

  /** A task is known by its outermost line, which changes far less often than its innermost. */
  private static String outermostLine(List<CodeFrame> frames) {
    return frames.stream()
        .filter(CodeFrame::isApplication)
        .reduce((inner, outer) -> outer)
        .map(CodeFrame::location)
        .orElse("");
  }

  private record Tree(
      SampleTree tree,
      Function<String, @Nullable LineShape> shapes,
      List<String> packages,
      boolean wasWarmingUp)
      implements CapturedSamples {

    @Override
    public List<Row> toRows() {
      return tree.toRows(shapes).stream()
          .map(root -> root.put(SampleNodes.PACKAGES, packages).build())
          .toList();
    }

    @Override
    public long bytes() {
      return tree.bytes();
    }

    @Override
    public void shrink() {
      tree.shrink();
    }
  }
}
