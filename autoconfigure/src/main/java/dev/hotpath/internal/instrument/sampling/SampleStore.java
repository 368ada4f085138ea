package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.LineShape;
import dev.hotpath.internal.report.stack.NodeKind;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps samples until their call ends, and then in the section {@code samples}. Its monitor guards
 * it. No application thread ever takes that monitor during a call.
 *
 * <p>The limits here add up to less than 14 MB: the tree since the reset, those of the current
 * slice and of at most 23 periods of the windows and their sum, the names of their frames, and the
 * samples of open calls. That leaves 2 MB of the stated 16 for the cache in {@link KeptFrames}. A
 * history adds one more tree.
 */
final class SampleStore implements SectionSource {
  private static final long TOTAL_BYTES = 2_000_000;
  private static final long PERIOD_BYTES = 280_000;
  private static final long NAMES_BYTES = 3_000_000;
  private static final int MOST_OPEN_CALLS = 1000;
  private static final int MOST_OPEN_FRAMES = 150_000;

  /** A string, its array and its place in a map, beside its characters. */
  private static final int NAME_BYTES = 96;

  private final NanoClock clock;
  private final RandomGenerator random;
  private final WarmUp warmUp;
  private final List<String> packages;
  private final Function<String, @Nullable LineShape> shapes;
  private final long intervalNs;

  private final Map<Object, SampledCall> open = new LinkedHashMap<>();
  private final History<SampleTree> history =
      new History<>((left, right) -> left.plus(right, PERIOD_BYTES));
  private SampleTree total = new SampleTree(TOTAL_BYTES);
  private SampleTree slice = new SampleTree(PERIOD_BYTES);

  /** The samples since the history last took them; null until then. A reset leaves them. */
  private @Nullable SampleTree interval;

  private final Map<String, String> names = new HashMap<>();
  private long namesBytes;

  private WarmUp.Count classesAtPreviousTick;
  private WarmUp.Count classesAtLatestTick;

  SampleStore(
      NanoClock clock,
      RandomGenerator random,
      WarmUp warmUp,
      List<String> packages,
      Function<String, @Nullable LineShape> shapes,
      long intervalNs) {
    this.clock = clock;
    this.random = random;
    this.warmUp = warmUp;
    this.packages = packages;
    this.shapes = shapes;
    this.intervalNs = intervalNs;
    this.classesAtLatestTick = warmUp.count(clock.nanoTime());
    this.classesAtPreviousTick = classesAtLatestTick;
  }

  /** Is called at each of the sampler's ticks, before it adds any sample. */
  synchronized void beginTick(long now) {
    classesAtPreviousTick = classesAtLatestTick;
    classesAtLatestTick = warmUp.count(now);
  }

  /**
   * @param pausedNs the most that taking the sample can have delayed the call
   */
  synchronized void add(SampledCall seen, Sample sample, long pausedNs) {
    SampledCall call = open.get(seen.identity);
    if (call == null) {
      if (open.size() >= MOST_OPEN_CALLS) {
        // The oldest call is the least likely to end, and so to give its samples to a row.
        open.remove(
            Collections.min(open.values(), (a, b) -> Long.signum(a.start - b.start)).identity);
      }
      call = seen;
      call.classesBefore = classesAtPreviousTick;
      open.put(call.identity, call);
    }
    call.add(sample, random);
    call.pausedNs += pausedNs;
  }

  /** Returns the one instance of a frame's name that all trees hold. */
  synchronized String shared(String name) {
    if (namesBytes > NAMES_BYTES) {
      dropUnusedNames();
    }
    return share(name);
  }

  /** Moves the samples of the calls that have ended to their rows. */
  @Override
  public synchronized void settle() {
    int frames = 0;
    for (Iterator<SampledCall> calls = open.values().iterator(); calls.hasNext(); ) {
      SampledCall call = calls.next();
      if (call.isOpen()) {
        for (Sample sample : call.samples) {
          frames += sample.frames.length;
        }
      } else {
        calls.remove();
        store(call);
      }
    }
    if (frames > MOST_OPEN_FRAMES) {
      open.values().forEach(call -> call.thin(random));
    }
  }

  @Override
  public synchronized void read(Reading reading) {
    if (reading.wants(Sections.HOTSPOTS) || reading.wants(Sections.STACKS)) {
      List<Row> rows = new ArrayList<>();
      for (Row.Builder root : treeOf(reading).toRows(shapes)) {
        rows.add(
            root.put(SampleNodes.PACKAGES, packages).put(SampleNodes.INTERVAL, intervalNs).build());
      }
      reading.addSource(Sections.SAMPLES, rows);
    }
    if (reading.interval() == ReadRequest.Interval.END) {
      interval = new SampleTree(TOTAL_BYTES);
    }
    if (reading.isReset()) {
      history.clear();
      total = new SampleTree(TOTAL_BYTES);
      slice = new SampleTree(PERIOD_BYTES);
    }
  }

  @Override
  public synchronized void seal(Slices slices) {
    history.seal(slices, slice.isEmpty() ? null : slice);
    slice = new SampleTree(PERIOD_BYTES);
  }

  private SampleTree treeOf(Reading reading) {
    if (interval != null && reading.interval() != ReadRequest.Interval.IGNORE) {
      return interval;
    }
    if (reading.window() == null) {
      return total;
    }
    SampleTree tree = new SampleTree(TOTAL_BYTES);
    tree.addAll(slice);
    history.periods(reading).forEach(period -> tree.addAll(period.value()));
    return tree;
  }

  private void store(SampledCall call) {
    RootCall root = call.root();
    if (root != null && root.isIgnored()) {
      return;
    }
    String id = call.operation().id();
    long now = clock.nanoTime();
    long duration = call.undisturbedNs(now);
    boolean warmingUp = call.classesBefore != null && warmUp.includes(id, call.classesBefore, now);
    for (Sample sample : call.samples) {
      List<NodeKind> kinds = new ArrayList<>();
      addIf(warmingUp, NodeKind.WARM_UP, kinds);
      addIf(call.isAsync(), NodeKind.ASYNC, kinds);
      addIf(sample.onOtherThread, NodeKind.OTHER_THREADS, kinds);
      addIf(sample.onEventLoop, NodeKind.EVENT_LOOP, kinds);
      addIf(sample.blocked, NodeKind.BLOCKED, kinds);
      total.add(id, kinds, sample, duration);
      slice.add(id, kinds, sample, duration);
      if (interval != null) {
        interval.add(id, kinds, sample, duration);
      }
    }
  }

  static void addIf(boolean applies, NodeKind kind, List<NodeKind> kinds) {
    if (applies) {
      kinds.add(kind);
    }
  }

  private String share(String name) {
    String known = names.putIfAbsent(name, name);
    namesBytes += known == null ? NAME_BYTES + name.length() : 0;
    return known == null ? name : known;
  }

  /** If the names that are in use are still too many, the trees give up their lightest branches. */
  private void dropUnusedNames() {
    List<SampleTree> trees = new ArrayList<>(List.of(total, slice));
    trees.addAll(history.values());
    Optional.ofNullable(interval).ifPresent(trees::add);
    for (int round = 0; round == 0 || (namesBytes > NAMES_BYTES * 3 / 4 && round < 8); round++) {
      if (round > 0) {
        trees.forEach(SampleTree::shrink);
        open.values().forEach(call -> call.thin(random));
      }
      names.clear();
      namesBytes = 0;
      trees.forEach(tree -> tree.shareNames(this::share));
      for (SampledCall call : open.values()) {
        call.samples.forEach(sample -> Arrays.setAll(sample.frames, i -> share(sample.frames[i])));
      }
    }
  }
}
