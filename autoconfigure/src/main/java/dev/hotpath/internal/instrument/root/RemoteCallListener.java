package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.StackLocal;
import dev.hotpath.internal.record.row.Operation;
import org.jspecify.annotations.Nullable;

/** Hears of the remote calls of a thread for as long as that thread is in a transaction. */
public interface RemoteCallListener {

  /** The listener of each thread. */
  StackLocal<RemoteCallListener> CURRENT = new StackLocal<>();

  /** Is called on the listener's thread. Returns null if the call is of no interest. */
  @Nullable Ending remoteCallStarted(Operation callee, @Nullable String line);

  /** Hears of the end of one call, on any thread. */
  interface Ending {

    /** The flag says that the thread which made the call is known to have waited for it. */
    void ended(long start, long end, boolean awaited);
  }
}
