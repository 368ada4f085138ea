package dev.hotpath.internal.instrument.messaging;

import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.instrument.hook.Wrappers;
import dev.hotpath.internal.instrument.root.Roots;
import java.lang.reflect.Field;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.SmartLifecycle;

/**
 * Measures the annotated listeners of one library, just before their containers start.
 *
 * <p>Spring gives each such method an adapter, which calls it through an invoker. Only that invoker
 * is replaced, so the container keeps its listener, interceptors, advice and observations. It also
 * sees each attempt of a retry, and each failure that an error handler then hides.
 */
public abstract class ListenerAdapters implements SmartLifecycle {
  private final Roots roots;
  private final ListableBeanFactory beans;
  private final String invokerType;
  private volatile boolean running;

  /**
   * @param invokerType the simple name of the invoker's class, whose package differs by version
   */
  protected ListenerAdapters(Roots roots, ListableBeanFactory beans, String invokerType) {
    this.roots = roots;
    this.beans = beans;
    this.invokerType = invokerType;
  }

  /** Calls {@link #measure} for the adapter of each registered listener. */
  protected abstract void measureAll();

  /** Finds what the listener returned in the result of its invoker. */
  protected @Nullable Object returnValue(@Nullable Object result) {
    return result;
  }

  protected final <T> Collection<T> beans(Class<T> type) {
    return beans.getBeansOfType(type, false, false).values();
  }

  protected final void measure(Object adapter, String name) {
    ListenerCalls calls = new ListenerCalls(roots, name, this::returnValue);
    try {
      Field field = invokerField(adapter.getClass());
      Object invoker = field.get(adapter);
      if (Wrappers.handlerOf(invoker) == null) {
        field.set(adapter, calls.around(invoker));
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError failure) {
      calls.warnNotMeasured(
          "its adapter could not be extended (%s). Put @Measure on the method instead."
              .formatted(failure));
    }
  }

  /** The adapters have a setter for it, but no getter that we may call. */
  private Field invokerField(Class<?> adapter) throws NoSuchFieldException {
    for (Class<?> type = adapter; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getType().getSimpleName().equals(invokerType)) {
          return PrivateFields.find(type, field.getName());
        }
      }
    }
    throw new NoSuchFieldException(invokerType);
  }

  @Override
  public final void start() {
    measureAll();
    running = true;
  }

  @Override
  public final void stop() {
    running = false;
  }

  @Override
  public final boolean isRunning() {
    return running;
  }

  @Override
  public final int getPhase() {
    return Integer.MIN_VALUE;
  }
}
