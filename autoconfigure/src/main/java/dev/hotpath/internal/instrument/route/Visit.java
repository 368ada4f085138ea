package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import org.jspecify.annotations.Nullable;

/** A stretch in which a thread works for a request that is not on its stack. */
final class Visit implements AutoCloseable {

  private final CallStack stack;
  private final @Nullable Object outer;
  private final @Nullable Frame continuation;

  /** The thread's calls become callees of the detached caller, if there is one and it is open. */
  Visit(ServedRequest request, @Nullable Frame caller) {
    Recorder recorder = request.routes.recorder;
    stack = recorder.stack();
    outer = stack.context();
    stack.setContext(request);
    continuation =
        caller == null || (caller.ticket() & 1) == 0 || stack.continued() == caller
            ? null
            : recorder.continueCall(caller);
  }

  @Override
  public void close() {
    if (continuation != null) {
      continuation.exit();
    }
    stack.setContext(outer);
  }
}
