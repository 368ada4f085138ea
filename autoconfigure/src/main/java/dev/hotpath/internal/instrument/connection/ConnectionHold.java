package dev.hotpath.internal.instrument.connection;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.CoveredTime;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.StackLocal;
import dev.hotpath.internal.record.counter.CounterKeys;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One caller's wait for a connection, and then its use of it. The wait ends in {@link #acquired},
 * {@link #failed} or {@link #discard}, and the use in {@link #release}. Times are those of the
 * recorder's clock.
 *
 * <p>Like the connection, it is used by one thread at a time. Only remote calls are added from
 * other threads, under the source's lock.
 */
public final class ConnectionHold {

  /** Shorter pauses are the ordinary work between statements, such as mapping rows. */
  private static final long LONG_IDLE_NS = TimeUnit.MILLISECONDS.toNanos(20);

  /** A first use that loads this many classes says nothing about later ones. */
  private static final int CLASSES_OF_WARM_UP = 50;

  private static final ClassLoadingMXBean CLASSES = ManagementFactory.getClassLoadingMXBean();
  private static final StackLocal<ConnectionHold> LATEST = new StackLocal<>();

  private static final int ACQUIRED = CounterKeys.of(ConnectionsSection.ACQUIRED);
  private static final int HOLD_NANOS = CounterKeys.of(ConnectionsSection.HOLD_NANOS);
  private static final int MAX_HOLD = CounterKeys.of(ConnectionsSection.MAX_HOLD);
  private static final int IDLE = CounterKeys.of(ConnectionsSection.IDLE);
  private static final int BLOCKING = CounterKeys.of(ConnectionsSection.BLOCKING);

  long since;
  int index = -1;

  private final ConnectionSource source;
  private final Recorder recorder;
  private final boolean foundPoolEmpty;
  private final CoveredTime remote = new CoveredTime();
  private final ConnectionLocks locks;
  private Supplier<@Nullable String> root;
  private volatile @Nullable String transaction;
  private @Nullable Thread thread;
  private Breakdown.@Nullable Entry holderAtStart;
  private volatile boolean held;
  private boolean partlyTimed;
  private long shortagesAtStart;
  private long busyNs;

  /** The JVM's count of loaded classes, if this is among its holder's first holds. */
  private long classesAtStart = -1;

  private long largeResultNs;

  /** The idle time inside transactions, less the idle time at which the open one began. */
  private long transactionIdleNs;

  private int openTransactions;

  ConnectionHold(
      ConnectionSource source,
      Recorder recorder,
      Supplier<@Nullable String> root,
      @Nullable String transaction,
      boolean foundPoolEmpty) {
    this.source = source;
    this.recorder = recorder;
    this.root = root;
    this.transaction = transaction;
    this.foundPoolEmpty = foundPoolEmpty;
    this.locks = new ConnectionLocks(source, this);
  }

  /** The connection that the stack's thread took last, if it still holds that. */
  public static @Nullable ConnectionHold latest(CallStack stack) {
    ConnectionHold hold = LATEST.get(stack);
    return hold != null && hold.held ? hold : null;
  }

  /** Makes this the {@link #latest} of the current thread, which keeps the connection. */
  public void bindTo(CallStack stack) {
    thread = stack.thread();
    LATEST.set(stack, this);
  }

  /** Names the transaction that it was taken for, which a reactive one reveals only afterwards. */
  public void takenFor(String transaction) {
    this.transaction = transaction;
  }

  public ConnectionSource source() {
    return source;
  }

  public ConnectionLocks locks() {
    return locks;
  }

  @Nullable String rootName() {
    return root.get();
  }

  public boolean isHeld() {
    return held;
  }

  /** Whether it was taken for this root, as it was given to {@link ConnectionSource#request}. */
  public boolean isFor(@Nullable Object rootCall) {
    return root == rootCall;
  }

  public void acquired(long start, long now) {
    since = now;
    partlyTimed = recorder.isPaused();
    shortagesAtStart = source.shortages.get();
    Breakdown.Entry holder;
    boolean first;
    synchronized (source.lock) {
      held = true;
      source.add(this);
      holder = partlyTimed ? null : source.holders.entry(root.get(), transaction, null);
      holderAtStart = holder;
      first = holder != null && !holder.warm;
    }
    source.acquired.increment();
    waited(start, now, false);
    if (holder != null) {
      source.locate(holder);
    }
    if (first) {
      classesAtStart = CLASSES.getTotalLoadedClassCount();
    }
  }

  public void failed(long start, long now) {
    discard();
    source.failed.increment();
    waited(start, now, true);
  }

  /** Forgets the request, because another measured source has answered it. */
  public void discard() {
    source.demand.decrementAndGet();
  }

  /** Adds time in which a statement, a fetch or a commit ran on the connection. */
  public void addBusy(long nanos) {
    busyNs += nanos;
  }

  /** Says that a statement ran without being timed, so that the idle time is not known. */
  public void markPartlyTimed() {
    partlyTimed = true;
  }

  public void transactionBegan(long now) {
    if (openTransactions++ == 0) {
      transactionIdleNs -= idleNs(now);
    }
  }

  public void transactionEnded(long now) {
    if (--openTransactions == 0) {
      transactionIdleNs += idleNs(now);
    }
  }

  /** Notes where a timed remote call is made from. A null line is looked for on this thread. */
  public void remoteCallStarted(String inTransaction, String call, @Nullable String line) {
    Breakdown.Entry entry;
    synchronized (source.lock) {
      entry = source.remoteCalls.entry(root.get(), inTransaction, call);
    }
    if (line != null) {
      entry.location = line;
    } else {
      source.locate(entry);
    }
  }

  /** Adds a timed remote call. Without a transaction, another connection's row has the call. */
  public void remoteCallEnded(@Nullable String inTransaction, String call, long start, long end) {
    synchronized (source.lock) {
      if (held && !recorder.isPaused()) {
        long nanos = remote.add(start, end, end - start, 0);
        if (inTransaction != null) {
          source
              .remoteCalls
              .entry(root.get(), inTransaction, call)
              .counters()
              .add(Fields.CALLS, 1)
              .add(Fields.TOTAL, nanos);
        }
      }
    }
  }

  /** Adds one stack sample of a remote call that nothing times. */
  public void remoteCallSampled(
      String inTransaction, String call, @Nullable String location, long nanos) {
    synchronized (source.lock) {
      if (held) {
        Breakdown.Entry entry = source.remoteCalls.entry(root.get(), inTransaction, call);
        entry.location = location != null ? location : entry.location;
        entry.counters().add(ConnectionsSection.SAMPLES, 1).add(Fields.TOTAL, nanos);
      }
    }
  }

  /**
   * Adds a query that returned many rows.
   *
   * @param nanos the time from its execution to the last row
   * @param sqlNs the part of that which has been {@linkplain #addBusy added as busy}
   */
  public void largeResult(String statement, long rows, long nanos, long sqlNs) {
    largeResultNs += Math.max(0, nanos - sqlNs);
    Breakdown.Entry entry;
    synchronized (source.lock) {
      entry = source.largeResults.entry(root.get(), statement, null);
      entry
          .counters()
          .add(Fields.CALLS, 1)
          .add(OutgoingSection.ROWS, rows)
          .add(OutgoingSection.MAX_ROWS, rows)
          .add(Fields.TOTAL, nanos);
    }
    source.locate(entry);
  }

  /** Ends the hold. Further calls do nothing. */
  public void release() {
    long now = recorder.clock().nanoTime();
    boolean counted = !partlyTimed && !recorder.isPaused();
    long holdNs = now - since;
    long idleNs = idleNs(now);
    locks.ended(now);
    Breakdown.Entry holder = null;
    long unexplainedNs;
    synchronized (source.lock) {
      if (!held) {
        return;
      }
      held = false;
      source.remove(this);
      boolean blocking =
          source.exceedsPool(source.demand.getAndDecrement())
              || source.shortages.get() != shortagesAtStart;
      unexplainedNs = idleNs - remote.nanos() - largeResultNs;
      if (holderAtStart != null) {
        holderAtStart.warm = true;
      }
      if (counted) {
        holder = source.holders.entryAgain(holderAtStart, root.get(), transaction);
        holder
            .counters()
            .add(ACQUIRED, 1)
            .add(HOLD_NANOS, holdNs)
            .add(MAX_HOLD, holdNs)
            .add(IDLE, idleNs)
            .add(BLOCKING, blocking ? holdNs : 0);
      }
      // The thread keeps its latest hold, which must not keep a whole request.
      root = () -> null;
    }
    if (holder != null) {
      source.holds.add(since, now);
      source.idle.add(idleNs);
      if (unexplainedNs >= LONG_IDLE_NS && unexplainedNs >= busyNs && !wasWarmingUp()) {
        long outsideNs = openTransactions > 0 ? -transactionIdleNs : idleNs - transactionIdleNs;
        addLongIdle(holder, unexplainedNs, Math.min(unexplainedNs, outsideNs));
      }
    }
  }

  Row toRow(long now) {
    Thread owner = thread;
    return Row.builder()
        .put(ConnectionsSection.HELD_FOR, root.get())
        .put(ConnectionsSection.HELD_IN, transaction)
        .put(ConnectionsSection.LOCATION, holderAtStart == null ? null : holderAtStart.location)
        .put(
            Fields.THREAD, owner == null ? null : Threads.label(owner.getName(), Threads.id(owner)))
        .put(ConnectionsSection.AGE, Math.max(0, now - since))
        .build();
  }

  private boolean wasWarmingUp() {
    return classesAtStart >= 0
        && CLASSES.getTotalLoadedClassCount() - classesAtStart >= CLASSES_OF_WARM_UP;
  }

  private long idleNs(long now) {
    return Math.max(0, now - since - busyNs);
  }

  private void waited(long start, long now, boolean failed) {
    source.waits.add(start, now);
    boolean notOpened = failed && source.isMostlyUnused();
    if ((foundPoolEmpty || notOpened) && !recorder.isPaused()) {
      synchronized (source.lock) {
        (notOpened ? source.notOpened : source.waiters)
            .entry(root.get(), null, null)
            .counters()
            .add(Fields.CALLS, 1)
            .add(ConnectionsSection.FAILED, failed ? 1 : 0)
            .add(Fields.TOTAL, now - start);
      }
    }
  }

  /** A holder may take connections on several lines, and this one is the line that matters. */
  private void addLongIdle(Breakdown.Entry holder, long nanos, long outsideTransactionsNs) {
    boolean openInView =
        outsideTransactionsNs > 0 && recorder.unattributed(ConnectionHold::isClosedByOpenInView);
    String line = openInView ? null : source.callingLine();
    if (line != null) {
      holder.location = line;
    }
    synchronized (source.lock) {
      holder
          .counters()
          .add(ConnectionsSection.LONG_IDLE_HOLDS, 1)
          .add(ConnectionsSection.LONG_IDLE, nanos)
          .add(ConnectionsSection.OPEN_IN_VIEW, openInView ? outsideTransactionsNs : 0);
    }
  }

  /** Its filter is on the stack throughout a request, so it counts only if no handler is nearer. */
  private static boolean isClosedByOpenInView() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .map(StackWalker.StackFrame::getClassName)
                    .filter(
                        name ->
                            name.startsWith("org.springframework.web.")
                                || isOpenInView(name)
                                || name.startsWith("org.springframework.transaction."))
                    .findFirst())
        .filter(ConnectionHold::isOpenInView)
        .isPresent();
  }

  private static boolean isOpenInView(String className) {
    return className.startsWith("org.springframework.orm.") && className.contains("InView");
  }
}
