package dev.hotpath.internal.instrument.hook;

import org.jspecify.annotations.Nullable;

/**
 * The base of a wrapper on a hot path, whose calls must need no reflection and no boxing. A
 * subclass declares only the methods that it measures, and {@link Wrappers#forwardingConstructor}
 * generates the rest. It is public because the generated class has a class loader of its own.
 */
public abstract class ForwardingWrapper<T> {

  protected final T target;

  protected ForwardingWrapper(T target) {
    this.target = target;
  }

  /** Is called before a generated setter whose first argument is an index, such as a stream's. */
  protected void settingAt(int index) {}

  /** Returns the target of a wrapper, because a library knows only its own objects. */
  public static @Nullable Object targetOf(@Nullable Object value) {
    return value instanceof ForwardingWrapper<?> wrapper ? wrapper.target : value;
  }

  /**
   * Returns what the application gets in place of a result of the target.
   *
   * @param argument the call's {@code Class} argument, or else its leading string, if it had either
   */
  protected abstract @Nullable Object exposed(@Nullable Object result, @Nullable Object argument);
}
