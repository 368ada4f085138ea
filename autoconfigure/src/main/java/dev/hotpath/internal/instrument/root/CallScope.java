package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.usage.AccountScope;
import org.jspecify.annotations.Nullable;

/** The time during which a thread works for a {@link CallContext}. Close it on that thread. */
public final class CallScope implements AutoCloseable {
  public static final CallScope NONE = new CallScope(null, null, null, null);

  private final @Nullable CallStack stack;
  private final @Nullable RootCall previous;
  private final @Nullable Frame continuation;
  private final @Nullable AccountScope charged;

  CallScope(
      @Nullable CallStack stack,
      @Nullable RootCall previous,
      @Nullable Frame continuation,
      @Nullable AccountScope charged) {
    this.stack = stack;
    this.previous = previous;
    this.continuation = continuation;
    this.charged = charged;
  }

  @Override
  public void close() {
    if (charged != null) {
      charged.close();
    }
    if (continuation != null) {
      continuation.exit();
    }
    if (stack != null) {
      RootCall.setCurrent(stack, previous);
    }
  }
}
