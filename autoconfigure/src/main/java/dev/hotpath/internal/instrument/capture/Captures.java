package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.RootCapture;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.root.TimedPaths;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.report.LiveProfile.CaptureRequests;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the calls to capture, and keeps the latest captures.
 *
 * <p>A request has no name until its handler is known. While some call is awaited, a few nameless
 * ones are therefore captured in case, so that the story includes the filters.
 *
 * <p>The monitor of this object guards the open and the ended captures, and is the last one that
 * any thread takes. The kept ones have a monitor of their own, which no application thread takes.
 */
public final class Captures implements RootCapture.Chooser, CaptureRequests, SectionSource {

  static final int MOST_OPEN = 32;
  static final int MOST_SLOW = 20;
  static final int TIMES_USUAL = 5;
  static final long LONGEST_NS = TimeUnit.MINUTES.toNanos(1);

  private static final int MOST_UNDECIDED = 4;
  private static final long BETWEEN_SLOW_NS = TimeUnit.SECONDS.toNanos(1);

  /** A stack that is not decoded yet takes a few kilobytes. */
  private static final int MOST_UNDECODED = 2000;

  private static final long SAMPLES_BYTES = 4_000_000;

  final Recorder recorder;

  private final Roots roots;
  private final boolean everyCall;
  private final Supplier<Stream<String>> declared;
  private final AwaitedCalls awaited;

  /** It tells the captures of two instances, or of two runs, apart. */
  private final String run =
      Integer.toHexString(ThreadLocalRandom.current().nextInt(0x100000, 0x1000000));

  private final List<Capture> open = new ArrayList<>();
  private final Deque<Capture> ended = new ArrayDeque<>();
  private final List<Undecoded> undecoded = new ArrayList<>();
  private final List<KeptCapture> kept = new ArrayList<>();
  private volatile CapturedSamples.@Nullable Source sampler;
  private volatile long nextSlow;
  private long count;

  /** A stack, with the capture that pays for decoding it. */
  public record Undecoded(CapturedPath path, Capture capture) {}

  /**
   * @param declared gives the names of routes that may not have been called yet
   */
  public Captures(Roots roots, boolean everyCall, Supplier<Stream<String>> declared) {
    this.roots = roots;
    this.recorder = roots.recorder();
    this.everyCall = everyCall;
    this.declared = declared;
    this.awaited = new AwaitedCalls(recorder.clock());
    this.nextSlow = recorder.clock().nanoTime();
    recorder.collector().add(this);
    recorder.collector().onCaptureRequest(this);
    roots.captureWith(this);
  }

  /** Without a sampler, no stack is taken. */
  public void sampleWith(CapturedSamples.@Nullable Source source) {
    sampler = source;
  }

  @Override
  public Set<String> knownRoots() {
    return Stream.concat(roots.names().stream(), declared.get())
        .filter(
            name ->
                !RoutesSection.runsOnce(name)
                    && !name.equals("<filters>")
                    && !name.equals("<actuator>"))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public void captureNext(String root, int calls) {
    awaited.add(root, calls);
  }

  @Override
  public void began(RootCall root) {
    if (everyCall || awaited.any()) {
      choose(root, true);
    }
  }

  @Override
  public void renamed(RootCall root) {
    RootCapture current = root.capture();
    if (current == null && (everyCall || awaited.any()) && hasName(root)) {
      choose(root, false);
    } else if (current instanceof Capture capture
        && capture.reason == Capture.Reason.UNDECIDED
        && hasName(root)) {
      decide(capture);
      if (capture.reason == Capture.Reason.UNWANTED) {
        root.stopCapture();
      }
    }
  }

  /** Any thread may call this. */
  @Override
  public void captureIfSlow(RootCall root) {
    long ageNs = root.ageNs();
    Operation row = root.operation();
    if (ageNs < LEAST_SLOW_NS
        || root.capture() != null
        || row.isLongRunning()
        || !mayCaptureSlowCall()) {
      return;
    }
    long usualNs = row.usualNs();
    if (usualNs > 0 && ageNs > TIMES_USUAL * usualNs && !root.runsOnce()) {
      start(root, Capture.Reason.SLOW, false, usualNs);
    }
  }

  public boolean mayCaptureSlowCall() {
    CapturedSamples.Source source = sampler;
    return recorder.clock().nanoTime() - nextSlow >= 0
        && (source == null || source.affordsSlowCall());
  }

  public synchronized List<Capture> open() {
    return List.copyOf(open);
  }

  /** Whether the capture is open, or has ended and is still to be kept. */
  public synchronized boolean holds(Capture capture) {
    return open.contains(capture) || ended.contains(capture);
  }

  /** Removes and returns the stacks that are not decoded yet. */
  public synchronized List<Undecoded> drainPaths() {
    List<Undecoded> paths = List.copyOf(undecoded);
    undecoded.clear();
    return paths;
  }

  /** Keeps the captures that have ended. */
  @Override
  public void settle() {
    synchronized (kept) {
      for (Capture capture = nextEnded(); capture != null; capture = nextEnded()) {
        CapturedSamples.Source source = sampler;
        try {
          CapturedSamples samples = source == null ? CapturedSamples.NONE : source.finish(capture);
          keep(capture.toKept(run + "-" + ++count, samples));
        } finally {
          forget(capture);
        }
      }
    }
  }

  /** A call that hangs or streams would otherwise never be shown. */
  @Override
  public void tick(long now) {
    awaited.expire();
    open().stream()
        .filter(capture -> now - capture.began() >= LONGEST_NS)
        .forEach(capture -> capture.root().stopCapture());
  }

  @Override
  public void read(Reading reading) {
    awaited.describe(reading);
    synchronized (kept) {
      if (reading.isReset()) {
        kept.clear();
      } else if (reading.wants(Sections.CAPTURES) || reading.wants(Sections.CAPTURE_LIST)) {
        kept.stream()
            .filter(capture -> reading.covers(capture.end()))
            .sorted((left, right) -> Long.signum(right.start() - left.start()))
            .forEach(capture -> capture.read(reading));
      }
    }
  }

  /** Takes the current thread's stack. Null without a sampler, or if that has fallen behind. */
  @Nullable CapturedPath takePath(Capture capture) {
    CapturedSamples.Source source = sampler;
    if (source == null || undecodedCount() >= MOST_UNDECODED) {
      return null;
    }
    long start = recorder.clock().nanoTime();
    CapturedPath path = new CapturedPath(new Throwable());
    source.spend(
        capture, Math.min(TimedPaths.LONGEST_STACK_NS, recorder.clock().nanoTime() - start));
    synchronized (this) {
      undecoded.add(new Undecoded(path, capture));
    }
    return path;
  }

  void ended(Capture capture) {
    if (capture.reason == Capture.Reason.UNDECIDED && !capture.root().isIgnored()) {
      decide(capture);
    }
    boolean wanted = capture.reason != Capture.Reason.UNWANTED && !capture.root().isIgnored();
    synchronized (this) {
      open.remove(capture);
      if (wanted) {
        if (ended.size() == MOST_CAPTURES) {
          ended.removeFirst();
        }
        ended.add(capture);
      }
    }
  }

  private void choose(RootCall root, boolean fromStart) {
    if (root.runsOnce() || countOpen(null) >= MOST_OPEN) {
      return;
    }
    if (hasName(root)) {
      if (isWanted(root)) {
        start(root, Capture.Reason.REQUESTED, fromStart, 0);
      }
    } else if (everyCall || countOpen(Capture.Reason.UNDECIDED) < MOST_UNDECIDED) {
      start(root, Capture.Reason.UNDECIDED, fromStart, 0);
    }
  }

  private void decide(Capture capture) {
    capture.reason = isWanted(capture.root()) ? Capture.Reason.REQUESTED : Capture.Reason.UNWANTED;
  }

  private boolean isWanted(RootCall root) {
    return (awaited.any() && awaited.take(root.operation().id())) || everyCall;
  }

  /** A name in angle brackets stands in for one, and counts only if the call ends with it. */
  private static boolean hasName(RootCall root) {
    return !root.operation().id().startsWith("<");
  }

  private void start(RootCall root, Capture.Reason reason, boolean fromStart, long usualNs) {
    try (OwnWork own = recorder.ownWork()) {
      Capture capture =
          new Capture(this, root, reason, recorder.clock().nanoTime(), fromStart, usualNs);
      if (!admit(capture)) {
        return;
      }
      if (!root.startCapture(capture)) {
        forget(capture);
        return;
      }
      CallStack stack = recorder.stackIfAny();
      if (stack != null && capture.follows(stack)) {
        stack.observe(capture);
      }
      CapturedSamples.Source source = sampler;
      if (source != null) {
        source.wake();
      }
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError fault) {
      recorder.warnings().fault = fault;
    }
  }

  /** Slow calls are captured one at a time. */
  private synchronized boolean admit(Capture capture) {
    if (capture.reason == Capture.Reason.SLOW) {
      if (countOpen(Capture.Reason.SLOW) > 0 || capture.began() - nextSlow < 0) {
        return false;
      }
      nextSlow = capture.began() + BETWEEN_SLOW_NS;
    }
    return open.add(capture);
  }

  private synchronized int countOpen(Capture.@Nullable Reason reason) {
    int found = 0;
    for (Capture capture : open) {
      found += reason == null || capture.reason == reason ? 1 : 0;
    }
    return found;
  }

  private synchronized int undecodedCount() {
    return undecoded.size();
  }

  private synchronized @Nullable Capture nextEnded() {
    return ended.peek();
  }

  private synchronized void forget(Capture capture) {
    open.remove(capture);
    ended.remove(capture);
  }

  /** Slow calls have only a part of the room, so that they cannot push out what was asked for. */
  private void keep(KeptCapture capture) {
    kept.add(capture);
    List<KeptCapture> slow = kept.stream().filter(KeptCapture::wasSlow).toList();
    if (slow.size() > MOST_SLOW) {
      kept.remove(slow.get(0));
    } else if (kept.size() > MOST_CAPTURES) {
      kept.remove(0);
    }
    List<CapturedSamples> trees = kept.stream().map(KeptCapture::samples).toList();
    while (trees.stream().mapToLong(CapturedSamples::bytes).sum() > SAMPLES_BYTES) {
      Collections.max(trees, Comparator.comparingLong(CapturedSamples::bytes)).shrink();
    }
  }
}
