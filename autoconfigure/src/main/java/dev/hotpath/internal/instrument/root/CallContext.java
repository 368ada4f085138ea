package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.usage.ThreadAccounts;
import dev.hotpath.internal.record.usage.UsageAccount;
import org.jspecify.annotations.Nullable;

/**
 * What a piece of work is done for, in a form that can be carried to another thread.
 *
 * @param call the asynchronous call that waits for the work; null if the work has no caller in the
 *     tree
 * @param account where the work's bytes and CPU time go, besides to the root
 */
public record CallContext(
    Recorder recorder,
    @Nullable RootCall root,
    @Nullable Frame call,
    @Nullable UsageAccount account) {

  /** What the current thread works for, or null if that is neither a root nor an async call. */
  public static @Nullable CallContext current(Recorder recorder) {
    CallStack stack = recorder.stack();
    RootCall root = RootCall.of(stack);
    if (root != null && root.isStartUp()) {
      // What start-up hands to other threads, such as a polling loop, often outlives it for good.
      root = null;
    }
    Frame call = stack.asyncCall();
    if (call == null && root != null && stack.innermostOperation() == root.operation()) {
      call = root.frame;
    }
    UsageAccount account = stack.account();
    return root == null && call == null && account == null
        ? null
        : new CallContext(recorder, root, call, account);
  }

  /** Makes the current thread work for this context until the scope is closed. */
  public CallScope makeCurrent() {
    CallStack stack = recorder.stack();
    // The frame of a root that ended on its thread belongs to another call by now.
    boolean usable = call != null && (root == null || call != root.frame || root.isAsync());
    Frame continuation = call != null && usable ? call.makeCurrent() : null;
    return new CallScope(
        stack, RootCall.setCurrent(stack, root), continuation, stack.chargeTo(account));
  }

  /**
   * The same for the code downstream of a signal that has just arrived. If a blocking call sends
   * the signal, the time stays with that call.
   */
  public CallScope receiveSignal() {
    CallStack stack = recorder.stack();
    ThreadAccounts accounts = stack.accounts();
    if (accounts == null) {
      return stack.isInBlockingCall() ? CallScope.NONE : makeCurrent();
    }
    if (account != null) {
      accounts.signalled(account);
    }
    return stack.isInBlockingCall()
        ? new CallScope(null, null, null, stack.chargeTo(account))
        : makeCurrent();
  }

  /** The same context, except that bytes and CPU time go to the call's caller. */
  public CallContext chargingCaller() {
    return account == null ? this : new CallContext(recorder, root, call, account.caller());
  }

  /** Whether the root's own thread is still in it. */
  public boolean isRootOnThread() {
    return root != null && !root.isDetached();
  }

  /** Makes a context current that may be absent. */
  public static CallScope scopeOf(@Nullable CallContext context) {
    return context == null ? CallScope.NONE : context.makeCurrent();
  }
}
