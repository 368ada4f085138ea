package dev.hotpath.internal.record.usage;

import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.support.OwnWork;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Charges what one thread uses to the accounts that it works for: its root's, and those of an
 * asynchronous call and that call's callers. It exists only while bytes or CPU time are measured.
 *
 * <p>The meter is read whenever those accounts change. Only the thread itself changes them, but a
 * thread that stops an account may {@link #charge} too, so this monitor guards the readings.
 */
public final class ThreadAccounts {
  /** Each change of account takes time for every caller, so a longer chain is cut. */
  private static final int MOST_NESTED_CALLS = 32;

  private final Thread thread;
  private final @Nullable UsageMeter meter;
  private final Supplier<OwnWork> ownWork;
  private final Warnings warnings;
  private @Nullable UsageAccount root;
  private @Nullable AccountScope scope;
  private long chargedBytes;
  private long chargedCpuNs;

  /** The meter is null for a virtual thread, which passes accounts on but cannot add to them. */
  public ThreadAccounts(
      Thread thread, @Nullable UsageMeter meter, Supplier<OwnWork> ownWork, Warnings warnings) {
    this.thread = thread;
    this.meter = meter;
    this.ownWork = ownWork;
    this.warnings = warnings;
  }

  /** The account of the asynchronous call that the thread works for, if any. */
  public @Nullable UsageAccount current() {
    List<UsageAccount> accounts = accounts();
    for (int i = 0; i < accounts.size(); i++) {
      accounts.get(i).stopIfDone();
    }
    return innermostCall();
  }

  /** Creates the account of a call that begins on this thread, as a callee of the current one. */
  public UsageAccount newAccount(Operation operation) {
    UsageAccount caller = current();
    if (caller != null && accounts().size() >= MOST_NESTED_CALLS) {
      caller.markPartlyFollowed();
      caller = caller.caller();
    }
    return new UsageAccount(operation, caller);
  }

  /**
   * Makes the thread work for an account, or for no call. Returns null if it does so already.
   *
   * @param enclosing the figures of the innermost call on the thread's stack
   */
  public @Nullable AccountScope enter(@Nullable UsageAccount account, @Nullable Usage enclosing) {
    if (account == AccountScope.accountOf(scope)) {
      return null;
    }
    try (OwnWork own = ownWork.get()) {
      List<UsageAccount> accounts = account == null ? List.of() : account.withCallers();
      synchronized (this) {
        charge(true);
        scope = new AccountScope(this, scope, accounts, enclosing, chargedBytes);
        accounts.forEach(this::begin);
        return scope;
      }
    } catch (Throwable fault) {
      warnings.fault = fault;
      return null;
    }
  }

  /** Makes the thread work for another root, or for none. */
  public void switchRoot(@Nullable UsageAccount next) {
    if (next == root) {
      return;
    }
    synchronized (this) {
      charge();
      if (root != null) {
        root.threadLeft(this);
      }
      root = next;
      if (next != null) {
        begin(next);
      }
    }
  }

  /**
   * Says that a signal for the account's call has arrived on this thread. Unless the thread works
   * for that call, whatever produced the signal was not seen.
   */
  public void signalled(UsageAccount account) {
    for (UsageAccount call = account; call != null; call = call.caller()) {
      if (!call.isAmong(accounts())) {
        call.markPartlyFollowed();
      }
    }
  }

  /**
   * The same for the end of a future. A thread that joins it may get to report that, while the one
   * that completed it is still at work or has stopped the account.
   */
  public void completed(UsageAccount account) {
    if (account.isWaiting()) {
      signalled(account);
    }
  }

  /** Takes the self bytes of an ordinary call that has ended out of the current account's. */
  public void callEnded(Usage call) {
    if (scope != null || root != null) {
      addSelf(-call.selfBytes());
    }
  }

  void close(AccountScope closing) {
    AccountScope open = thread == Thread.currentThread() ? scope : null;
    while (open != null && open != closing) {
      open = open.outer;
    }
    if (open == null) {
      return;
    }
    try (OwnWork own = ownWork.get()) {
      accounts().forEach(UsageAccount::stopIfDone);
      synchronized (this) {
        charge();
        while (scope != null && scope != closing.outer) {
          scope.ended(chargedBytes);
          scope = scope.outer;
        }
      }
    } catch (Throwable fault) {
      scope = closing.outer;
      warnings.fault = fault;
    }
  }

  /** Charges what the thread has used since the last reading. Any thread may call this. */
  synchronized void charge() {
    // A root has no CPU time, which saves a system call.
    charge(scope != null);
  }

  private void charge(boolean withCpu) {
    if (meter == null) {
      return;
    }
    long bytesNow = meter.bytesOf(thread);
    long cpuNow = withCpu ? meter.cpuNsOf(thread) : -1;
    long bytes = bytesNow < 0 ? -1 : Math.max(0, bytesNow - chargedBytes);
    long cpuNs = cpuNow < 0 ? -1 : Math.max(0, cpuNow - chargedCpuNs);
    chargedBytes = Math.max(chargedBytes, bytesNow);
    chargedCpuNs = Math.max(chargedCpuNs, cpuNow);
    List<UsageAccount> accounts = accounts();
    for (int i = 0; i < accounts.size(); i++) {
      accounts.get(i).add(bytes, cpuNs, isRecursive(accounts, i));
    }
    if (root != null) {
      root.add(bytes, -1, false);
    }
    addSelf(Math.max(0, bytes));
  }

  private synchronized void addSelf(long bytes) {
    UsageAccount call = innermostCall();
    UsageAccount innermost = call == null ? root : call;
    if (innermost != null) {
      innermost.addSelf(bytes);
    }
    if (scope != null) {
      scope.selfBytes += bytes;
    }
  }

  private void begin(UsageAccount account) {
    account.threadBegan(this);
    if (meter == null) {
      account.markPartlyFollowed();
    }
  }

  private List<UsageAccount> accounts() {
    return scope == null ? List.of() : scope.accounts;
  }

  private @Nullable UsageAccount innermostCall() {
    UsageAccount account = AccountScope.accountOf(scope);
    return account == null || account.isOpen() ? account : account.caller();
  }

  private static boolean isRecursive(List<UsageAccount> accounts, int index) {
    for (int i = index + 1; i < accounts.size(); i++) {
      if (accounts.get(i).operation == accounts.get(index).operation && accounts.get(i).isOpen()) {
        return true;
      }
    }
    return false;
  }
}
