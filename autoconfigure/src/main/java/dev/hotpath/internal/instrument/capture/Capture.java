package dev.hotpath.internal.instrument.capture;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.RootCapture;
import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.ObservedCall;
import dev.hotpath.internal.record.ObservedCalls;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One call of a root while it is being captured. Its times are those of the root's own clock, which
 * leaves out the profiler's work, so taking stacks makes no event longer.
 *
 * <p>Its monitor guards the events. The root's lock may be held when that is taken, so nothing here
 * asks for the root's lock.
 */
public final class Capture implements RootCapture {

  /** Why a call is being captured. */
  public enum Reason {
    /** It is not known yet whether it is a call that was asked for, since it has no name. */
    UNDECIDED,
    REQUESTED,
    SLOW,
    /** It turned out to be another call than the one that was asked for. */
    UNWANTED
  }

  /** Receives a stack of an outgoing call, with the time and the calls that it stands for. */
  public interface PathConsumer {
    void accept(List<CodeFrame> frames, Activity activity, String id, long nanos, long calls);
  }

  private static final int MOST_REPEATS = 50;

  final long usualNs;
  final long fromNs;
  final String thread;
  volatile Reason reason;

  private final Captures owner;
  private final RootCall root;
  private final long began;
  private final EventLog log = new EventLog();
  private final List<Call> transactions = new ArrayList<>(0);
  private final Set<String> signatures = new HashSet<>();
  private long calls;
  private @Nullable Row outcome;
  private final List<Row> repeats = new ArrayList<>();

  Capture(Captures owner, RootCall root, Reason reason, long now, boolean fromStart, long usualNs) {
    this.owner = owner;
    this.root = root;
    this.reason = reason;
    this.began = now;
    this.fromNs = fromStart ? 0 : root.elapsedNs(now);
    this.usualNs = usualNs;
    this.thread = Threads.label(root.thread());
  }

  public RootCall root() {
    return root;
  }

  public Reason reason() {
    return reason;
  }

  /** When the capture began, on the recorder's clock. */
  public long began() {
    return began;
  }

  /** Whether it began after its call did, or had no room for some events. */
  public synchronized boolean isPartial() {
    return fromNs > 0 || log.omitted() > 0;
  }

  @Override
  public boolean follows(CallStack stack) {
    return RootCall.of(stack) == root && root.capture() == this;
  }

  @Override
  public synchronized ObservedCall began(
      Operation row, ObservedCall caller, long now, long ageNs, boolean onTop) {
    long startNs = root.elapsedNs(now) - ageNs;
    Section section = row.section();
    // A pool's thread may be within a measured call that began long before the root.
    if (outcome != null || section == null || startNs < 0) {
      return ObservedCall.NONE;
    }
    Thread current = Thread.currentThread();
    CapturedEvent event =
        log.eventFor(section.name(), row.id(), row, parentOf(caller, current, startNs), startNs);
    if (event == null) {
      return ObservedCall.NONE;
    }
    if (row.isSignature()) {
      signatures.add(row.id());
    }
    event.addCall(Threads.label(current));
    event.open++;
    event.openStartsNs += startNs;
    // Folded calls take ever fewer stacks, and each stands for the calls up to the next.
    CapturedPath path = onTop && Long.bitCount(event.calls) == 1 ? owner.takePath(this) : null;
    if (path != null) {
      event.paths.add(path);
    }
    Call call = new Call(event, startNs, current);
    if (section == Sections.TRANSACTIONS && onTop) {
      transactions.add(call);
    }
    return call;
  }

  /** Adds time in which consecutive samples showed a thread in one wait or one task. */
  public synchronized void addSampled(SampledStretch stretch) {
    List<String> kind = List.of(stretch.section(), stretch.name(), stretch.line());
    CapturedEvent parent = parentOf(stretch.caller(), stretch.thread(), stretch.startNs());
    CapturedEvent event =
        log.eventFor(stretch.section(), stretch.name(), kind, parent, stretch.startNs());
    if (event != null) {
      event.addCall(Threads.label(stretch.thread()));
      event.line = stretch.line().isEmpty() ? null : stretch.line();
      event.samples += stretch.samples();
      event.durationNs += stretch.nanos();
      event.endNs = Math.max(event.endNs, stretch.startNs() + stretch.nanos());
    }
  }

  /** The call that the stack's thread is in now, for a stretch that is added later. */
  public synchronized ObservedCall callOn(CallStack stack) {
    ObservedCall caller = ObservedCalls.innermost(stack);
    Call call = innermostOf(caller, stack.thread(), Long.MAX_VALUE);
    return call == null ? ObservedCall.NONE : call;
  }

  @Override
  public synchronized void addRepeats(Row repeated) {
    repeats.add(repeated);
    if (repeats.size() > MOST_REPEATS) {
      repeats.remove(
          Collections.min(repeats, Comparator.comparingLong(row -> row.get(Fields.TOTAL, 0L))));
    }
  }

  @Override
  public void ended(Row figures) {
    synchronized (this) {
      outcome = figures;
    }
    owner.ended(this);
  }

  /** Lists the stacks of the outgoing calls, once they are decoded. */
  public synchronized void forEachPath(PathConsumer consumer) {
    for (CapturedEvent event : log.events()) {
      for (CapturedPath path : event.paths) {
        if (event.activity != null && path.nanos > 0) {
          consumer.accept(path.frames(), event.activity, event.id, path.nanos, path.calls);
        }
      }
    }
  }

  /** The root's counters and its duration. Ask only after its end. */
  public synchronized Row outcome() {
    return Objects.requireNonNull(outcome);
  }

  synchronized KeptCapture toKept(String id, CapturedSamples samples) {
    Row figures = outcome();
    long durationNs = figures.require(CapturesSection.DURATION);
    Row row =
        figures.toBuilder()
            .put(CapturesSection.ID, id)
            .put(CapturesSection.ROOT, root.operation().id())
            .put(Fields.THREAD, thread)
            .put(CapturesSection.USUAL, usualNs > 0 ? Long.valueOf(usualNs) : null)
            .put(CapturesSection.FROM, fromNs > 0 ? Long.valueOf(fromNs) : null)
            .put(CapturesSection.WARM_UP, samples.wasWarmingUp() ? Boolean.TRUE : null)
            .put(CapturesSection.OMITTED, log.omitted() > 0 ? Long.valueOf(log.omitted()) : null)
            .put(CapturesSection.EVENTS, log.toRows(durationNs))
            .build();
    Row route = routeOf(figures);
    return new KeptCapture(
        row,
        route,
        List.copyOf(repeats),
        samples,
        Set.copyOf(signatures),
        root.start(),
        root.start() + durationNs);
  }

  /** The wait for a processor is left out, because one call's figure stands for several calls. */
  private Row routeOf(Row figures) {
    List<Row> timed =
        figures.get(RoutesSection.TIMED_ACTIVITIES, List.of()).stream()
            .filter(part -> !Activity.CPU_WAIT.key().equals(part.get(RoutesSection.ACTIVITY)))
            .map(part -> part.toBuilder().put(RoutesSection.CPU_WAIT, null).build())
            .toList();
    return Row.builder()
        .put(Fields.ID, root.operation().id())
        .put(RoutesSection.TIMED_ACTIVITIES, timed)
        .put(RoutesSection.GC_WHILE_WAITING, figures.get(RoutesSection.GC_WHILE_WAITING))
        .build();
  }

  private @Nullable CapturedEvent parentOf(ObservedCall caller, Thread on, long startNs) {
    Call call = innermostOf(caller, on, startNs);
    return call == null ? null : call.event;
  }

  /** A transaction has no frame, and so is the caller if it began after the innermost frame. */
  private @Nullable Call innermostOf(ObservedCall caller, Thread on, long beforeNs) {
    Call innermost = caller instanceof Call call && call.capture() == this ? call : null;
    for (Call open : transactions) {
      if (open.thread == on
          && open.startNs <= beforeNs
          && (innermost == null || open.number > innermost.number)) {
        innermost = open;
      }
    }
    return innermost;
  }

  private final class Call implements ObservedCall {
    final CapturedEvent event;
    final long startNs;
    final Thread thread;
    final long number = ++calls;
    private final @Nullable CapturedPath path;
    private boolean open = true;

    Call(CapturedEvent event, long startNs, Thread thread) {
      this.event = event;
      this.startNs = startNs;
      this.thread = thread;
      this.path = event.paths.isEmpty() ? null : event.paths.get(event.paths.size() - 1);
    }

    Capture capture() {
      return Capture.this;
    }

    @Override
    public void ended(Operation row, long durationNs, @Nullable String exception) {
      synchronized (Capture.this) {
        if (close()) {
          // A transaction is timed by the plain clock, which also runs while stacks are taken.
          long nanos =
              row.section() == Sections.TRANSACTIONS
                  ? Math.min(durationNs, nowNs() - startNs)
                  : durationNs;
          event.id = event.folded ? event.id : row.id();
          event.endNs = Math.max(event.endNs, startNs + nanos);
          event.errors += exception == null ? 0 : 1;
          event.exception = event.exception == null ? exception : event.exception;
          add(1, Math.max(0, nanos));
        }
      }
    }

    @Override
    public void ignored() {
      synchronized (Capture.this) {
        event.calls -= close() ? 1 : 0;
      }
    }

    @Override
    public void countsAs(Activity activity, @Nullable String line) {
      synchronized (Capture.this) {
        event.activity = activity;
        event.line = event.calls == 1 || Objects.equals(line, event.line) ? line : null;
      }
    }

    @Override
    public void addRows(long rows, long fetchNs) {
      synchronized (Capture.this) {
        if (outcome == null) {
          event.rows = Math.max(0, event.rows) + rows;
          event.endNs = Math.max(event.endNs, nowNs());
          add(0, fetchNs);
        }
      }
    }

    private long nowNs() {
      return root.elapsedNs(owner.recorder.clock().nanoTime());
    }

    private boolean close() {
      if (!open || outcome != null) {
        return false;
      }
      open = false;
      event.open--;
      event.openStartsNs -= startNs;
      transactions.remove(this);
      return true;
    }

    private void add(long ended, long nanos) {
      event.durationNs += nanos;
      if (path != null) {
        path.calls += ended;
        path.nanos += nanos;
      }
    }
  }
}
