package dev.hotpath.internal.record;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A value that an instrument keeps for each thread. Unlike a thread-local, it is dropped with the
 * recorder, and other threads can read it. Declare one as a constant.
 */
public final class StackLocal<T> {
  static final int LIMIT = 12;

  private static final AtomicInteger DECLARED = new AtomicInteger();
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(Object[].class);

  private final int index = Objects.checkIndex(DECLARED.getAndIncrement(), LIMIT);

  /** Any thread may ask. */
  @SuppressWarnings("unchecked") // Only set writes this slot.
  public @Nullable T get(CallStack stack) {
    return (T) (Object) SLOT.getAcquire(stack.locals, index);
  }

  /** Only the stack's thread may set the value. */
  public void set(CallStack stack, @Nullable T value) {
    SLOT.setRelease(stack.locals, index, (Object) value);
  }
}
