package dev.hotpath.internal.record.usage;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The time during which a thread works for one {@link UsageAccount}, or for none. Closing it also
 * closes the scopes inside it, and closing it again or on another thread does nothing.
 */
public final class AccountScope implements AutoCloseable {
  final @Nullable AccountScope outer;

  /** The account and its callers, the innermost first. */
  final List<UsageAccount> accounts;

  /** What was allocated directly in this scope, and in no measured call. */
  long selfBytes;

  private final ThreadAccounts thread;

  /** The ordinary call that the scope lies in, whose self bytes must leave it out. */
  private final @Nullable Usage enclosing;

  private final long calleeBytesAtStart;
  private final long bytesAtStart;

  /** The self bytes of inner scopes that went back to the enclosing call's account. */
  private long returnedBytes;

  AccountScope(
      ThreadAccounts thread,
      @Nullable AccountScope outer,
      List<UsageAccount> accounts,
      @Nullable Usage enclosing,
      long bytesAtStart) {
    this.thread = thread;
    this.outer = outer;
    this.accounts = accounts;
    this.enclosing = enclosing != null && enclosing.isRunning() ? enclosing : null;
    this.calleeBytesAtStart = enclosing == null ? 0 : enclosing.calleeBytes;
    this.bytesAtStart = bytesAtStart;
  }

  @Override
  public void close() {
    thread.close(this);
  }

  static @Nullable UsageAccount accountOf(@Nullable AccountScope scope) {
    return scope == null || scope.accounts.isEmpty() ? null : scope.accounts.get(0);
  }

  void ended(long bytesAtEnd) {
    accounts.forEach(account -> account.threadLeft(thread));
    if (enclosing != null) {
      enclosing.calleeBytes = calleeBytesAtStart + bytesAtEnd - bytesAtStart - returnedBytes;
    }
    // An operator downstream of a callee runs inside the callee's scope, but is the caller's work.
    AccountScope callee = outer;
    while (callee != null && accountOf(callee.outer) != accountOf(this)) {
      callee = callee.outer;
    }
    if (callee != null) {
      callee.returnedBytes += selfBytes;
    }
  }
}
