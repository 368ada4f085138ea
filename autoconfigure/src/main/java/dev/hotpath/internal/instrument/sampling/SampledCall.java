package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A root, or an outermost measured call, whose samples are kept until its duration is known. */
final class SampledCall {
  private static final int MOST_SAMPLES = 256;

  /** The same for every sighting of one call. */
  final Object identity;

  final long start;
  final List<Sample> samples = new ArrayList<>(0);

  /** The most that taking its stacks can have delayed it. */
  long pausedNs;

  /** The JVM's count of classes at the last tick before its first sample. */
  WarmUp.@Nullable Count classesBefore;

  private final @Nullable RootCall root;
  private final @Nullable OpenCall call;

  SampledCall(RootCall root) {
    this.identity = root;
    this.start = root.start();
    this.root = root;
    this.call = null;
  }

  private SampledCall(OpenCall call) {
    this.identity = call;
    this.start = call.start();
    this.root = null;
    this.call = call;
  }

  /** What the stack's thread works for now, if that is sampled. */
  static @Nullable SampledCall on(CallStack stack) {
    RootCall root = RootCall.of(stack);
    if (root != null && root.durationNs() < 0) {
      return new SampledCall(root);
    }
    OpenCall outermost = stack.outermost();
    OpenCall call = outermost == null ? null : outermost.continued().orElse(outermost);
    return call != null && call.operation().section() == Sections.FUNCTIONS
        ? new SampledCall(call)
        : null;
  }

  @Nullable RootCall root() {
    return root;
  }

  Operation operation() {
    return root != null ? root.operation() : Objects.requireNonNull(call).operation();
  }

  boolean isOpen() {
    return root != null ? root.durationNs() < 0 : Objects.requireNonNull(call).isOpen();
  }

  /** Whether there may have been times at which no thread worked on it. */
  boolean isAsync() {
    return root != null && root.isDetached();
  }

  /**
   * How long it would have taken had we not paused it, so that our own pause never makes it one of
   * the slow calls. A measured call's end is known only as closely as the sampler has noticed it.
   */
  long undisturbedNs(long now) {
    return Math.max(0, durationNs(now) - pausedNs);
  }

  /** How long it took, or has taken so far. */
  long durationNs(long now) {
    return root != null && root.durationNs() >= 0 ? root.durationNs() : now - start;
  }

  void add(Sample sample, RandomGenerator random) {
    for (Sample known : samples) {
      if (known.isLike(sample)) {
        known.count++;
        known.nanos += sample.nanos;
        known.calls += sample.calls;
        return;
      }
    }
    if (samples.size() >= MOST_SAMPLES) {
      thin(random);
    }
    samples.add(sample);
  }

  /** Keeps one of each two samples, by chance in proportion to its time, with the time of both. */
  void thin(RandomGenerator random) {
    List<Sample> kept = new ArrayList<>();
    List<Sample> unpaired = new ArrayList<>();
    // The lightest are paired with each other, so that a heavy one is not lost for a light one.
    samples.sort((left, right) -> Long.compare(left.nanos, right.nanos));
    for (Sample second : samples) {
      Sample first = unpaired.stream().filter(second::isOfSamePart).findFirst().orElse(null);
      if (first == null) {
        unpaired.add(second);
        continue;
      }
      unpaired.remove(first);
      long both = first.nanos + second.nanos;
      Sample chosen = random.nextDouble() * both < first.nanos ? first : second;
      chosen.calls = Math.round((double) chosen.calls * both / Math.max(1, chosen.nanos));
      chosen.nanos = both;
      kept.add(chosen);
    }
    samples.clear();
    samples.addAll(kept);
    samples.addAll(unpaired);
  }
}
