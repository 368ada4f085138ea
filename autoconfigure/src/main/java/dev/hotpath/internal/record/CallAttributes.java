package dev.hotpath.internal.record;

import dev.hotpath.internal.record.counter.Counters;
import dev.hotpath.internal.record.support.CallOutcome;
import dev.hotpath.internal.record.support.Trace;
import dev.hotpath.internal.record.usage.AccountScope;
import dev.hotpath.internal.record.usage.ThreadAccounts;
import dev.hotpath.internal.record.usage.UsageAccount;
import dev.hotpath.internal.report.section.FunctionsSection;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is unusual about an open call. Most calls have nothing, so this is made on demand. */
final class CallAttributes {
  private static final int CHECKPOINTS = 16;

  @Nullable String exception;
  boolean cancelled;
  boolean ignored;
  boolean preparing;
  Frame.@Nullable Preparation preparation;
  @Nullable String value;
  @Nullable Counters counters;
  @Nullable ObservedCall observed;

  /** If it is set, the call's bytes and CPU time are the account's rather than its thread's. */
  @Nullable UsageAccount account;

  /** It lasts while the call is on its thread's stack. */
  private @Nullable AccountScope accountScope;

  /** Set while the frame is a {@linkplain Frame#makeLeaf leaf}. Only its own thread uses it. */
  @Nullable Runnable beforeLeaving;

  int pauses;
  boolean pausedByGuard;
  long pausedAt;

  /** The stack's {@code ownNs} when the frame last passed it to its asynchronous call. */
  long passedOwnNs;

  /** The oldest first. The list is replaced whole, so that another thread can read it. */
  volatile List<Checkpoint> checkpoints = List.of();

  void add(Checkpoint checkpoint) {
    List<Checkpoint> all = new ArrayList<>(checkpoints);
    all.add(checkpoint);
    checkpoints = List.copyOf(all.subList(Math.max(0, all.size() - CHECKPOINTS), all.size()));
  }

  void openAccount(Frame frame, ThreadAccounts accounts) {
    account = accounts.newAccount(frame.operation());
    accountScope = accounts.enter(account, frame.parent.usage);
  }

  void leftStack() {
    if (accountScope != null) {
      accountScope.close();
      accountScope = null;
    }
  }

  /** Returns the account's words, if there is one. */
  long @Nullable [] endAccount() {
    if (account == null) {
      return null;
    }

    long[] words = account.end();
    if (account.isPartlyFollowed()) {
      counters = counters == null ? new Counters() : counters;
      counters.add(FunctionsSection.PARTLY_FOLLOWED, 1);
    }
    return words;
  }

  @Nullable CallOutcome toOutcome(@Nullable Trace trace, boolean async) {
    return CallOutcome.of(exception, cancelled, value, trace, async);
  }
}
