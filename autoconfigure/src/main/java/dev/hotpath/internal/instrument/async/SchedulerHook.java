package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.Recorder;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/** Follows roots and measured subscriptions onto Reactor's schedulers. */
public final class SchedulerHook implements AutoCloseable {
  private static final AtomicLong INSTANCES = new AtomicLong();

  /** The hook is not told a task's delay, so only the tasks that never have one are timed. */
  private static final ClassValue<Boolean> IMMEDIATE =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return type.getName().matches("reactor\\.core\\.publisher\\.\\w+(Publish|Subscribe)On.*");
        }
      };

  private final String key = "hotpath-" + INSTANCES.incrementAndGet();

  public SchedulerHook(Recorder recorder) {
    Schedulers.onScheduleHook(key, task -> following(CallContext.current(recorder), task));
  }

  @Override
  public void close() {
    Schedulers.resetOnScheduleHook(key);
  }

  private static Runnable following(@Nullable CallContext context, Runnable task) {
    if (context == null) {
      return task;
    }
    RootCall root = IMMEDIATE.get(task.getClass()) ? context.root() : null;
    long dueAt = root == null ? 0 : context.recorder().clock().nanoTime();
    return () -> {
      if (root != null) {
        root.eventLoops().taskBegan(root, dueAt);
      }
      try (CallScope scope = context.makeCurrent()) {
        task.run();
      }
    };
  }
}
