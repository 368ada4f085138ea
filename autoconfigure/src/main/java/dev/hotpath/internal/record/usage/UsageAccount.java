package dev.hotpath.internal.record.usage;

import dev.hotpath.internal.record.row.Operation;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * The bytes and CPU time that all threads have used for one asynchronous call or one root.
 *
 * <p>Each thread's {@link ThreadAccounts} adds to it. A call can end before the threads that work
 * for it have left, so stopping an account first collects from them. They take their own monitor
 * and then this one, so nothing calls them while it holds this one.
 */
public final class UsageAccount {
  /** It is null for a root. */
  final @Nullable Operation operation;

  private final List<ThreadAccounts> threads = new ArrayList<>(2);
  private volatile @Nullable UsageAccount caller;
  private volatile @Nullable UsageAccount preparation;
  private volatile @Nullable WeakReference<Future<?>> result;
  private volatile boolean stopped;
  private volatile boolean partlyFollowed;

  // These two are -1 until a thread could tell them.
  private long bytes = -1;
  private long cpuNs = -1;

  private long selfBytes;
  private long totalBytes;
  private long totalCpuNs;

  UsageAccount(@Nullable Operation operation, @Nullable UsageAccount caller) {
    this.operation = operation;
    this.caller = caller;
  }

  /** A root has only bytes, and none at all if one of its threads cannot tell them. */
  public static UsageAccount ofRoot() {
    return new UsageAccount(null, null);
  }

  /** The nearest open account that includes this one. */
  public @Nullable UsageAccount caller() {
    UsageAccount open = caller;
    while (open != null && open.stopped) {
      open = open.caller;
    }
    // Calls that each start the next would otherwise keep all the earlier ones.
    caller = open;
    return open;
  }

  /** Adds the account of the call's first part, such as assembling its publisher, at the end. */
  public void include(@Nullable UsageAccount earlier) {
    preparation = earlier;
  }

  /**
   * Stops the account as soon as a thread that works for it finds this future done. The caller's
   * stages run before the one that ends the call, and what they start is not done for the call.
   */
  public void stopWhenDone(Future<?> future) {
    // An abandoned future must still be collected while a callee holds this account.
    result = new WeakReference<>(future);
  }

  /** Says that some of the call's work was not seen. */
  public void markPartlyFollowed() {
    partlyFollowed = true;
  }

  /** Ask after {@link #end}. */
  public boolean isPartlyFollowed() {
    return partlyFollowed && operation != null;
  }

  /** Stops the account, and returns the call's words for its buffer. */
  public long[] end() {
    stop();
    UsageAccount earlier = preparation;
    preparation = null;
    long[] first = earlier == null ? null : earlier.end();
    partlyFollowed |= earlier != null && earlier.partlyFollowed;
    long[] words = new long[UsageWords.COUNT];
    synchronized (this) {
      words[UsageWords.BYTES] = operation == null && partlyFollowed ? -1 : bytes;
      words[UsageWords.SELF_BYTES] = Math.max(0, Math.min(selfBytes, bytes));
      words[UsageWords.TOTAL_BYTES] = totalBytes;
      words[UsageWords.CPU] = cpuNs;
      words[UsageWords.TOTAL_CPU] = totalCpuNs;
    }
    for (int i = 0; first != null && i < words.length; i++) {
      words[i] = plus(words[i], first[i]);
    }
    return words;
  }

  /** The open ones among this account and its callers, the innermost first. */
  List<UsageAccount> withCallers() {
    List<UsageAccount> open = new ArrayList<>(2);
    for (UsageAccount next = stopped ? caller() : this; next != null; next = next.caller()) {
      open.add(next);
    }
    return open;
  }

  boolean isOpen() {
    return !stopped;
  }

  boolean isAmong(List<UsageAccount> accounts) {
    UsageAccount earlier = preparation;
    return accounts.contains(this) || (earlier != null && accounts.contains(earlier));
  }

  /** Whether it is open although no thread works for it. */
  synchronized boolean isWaiting() {
    return !stopped && threads.isEmpty();
  }

  synchronized void threadBegan(ThreadAccounts thread) {
    threads.add(thread);
  }

  synchronized void threadLeft(ThreadAccounts thread) {
    threads.remove(thread);
  }

  /**
   * Adds what a thread has used. A figure that is not measured is -1.
   *
   * @param recursive whether an outer call of the same operation adds it to the row's total
   */
  synchronized void add(long moreBytes, long moreCpuNs, boolean recursive) {
    if (!stopped) {
      bytes = plus(bytes, moreBytes);
      cpuNs = plus(cpuNs, moreCpuNs);
      if (!recursive) {
        totalBytes = plus(totalBytes, moreBytes);
        totalCpuNs = plus(totalCpuNs, moreCpuNs);
      }
    }
  }

  synchronized void addSelf(long moreBytes) {
    selfBytes += stopped ? 0 : moreBytes;
  }

  void stopIfDone() {
    WeakReference<Future<?>> known = result;
    Future<?> future = known == null ? null : known.get();
    if (future != null && future.isDone()) {
      stop();
    }
  }

  private void stop() {
    if (stopped) {
      return;
    }
    List<ThreadAccounts> working;
    synchronized (this) {
      working = List.copyOf(threads);
    }
    working.forEach(ThreadAccounts::charge);
    stopped = true;
  }

  private static long plus(long sum, long more) {
    return more < 0 ? sum : Math.max(0, sum) + more;
  }
}
