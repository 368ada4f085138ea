package dev.hotpath.internal.instrument.hook;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Handles the calls of a wrapper, usually by passing them to {@link Wrappers#forward}. */
public interface CallHandler {

  /** Whatever this throws reaches the caller as it is, even if the method does not declare it. */
  @Nullable Object handle(Method method, @Nullable Object[] arguments) throws Throwable;
}
