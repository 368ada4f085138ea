package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import java.util.concurrent.atomic.AtomicLong;
import reactor.core.scheduler.Schedulers;

/** Follows a request onto Reactor's schedulers, where WebFlux applications do what blocks. */
public final class SchedulerHook implements AutoCloseable {

  private static final AtomicLong INSTANCES = new AtomicLong();

  private final String key = "hotpath-" + INSTANCES.incrementAndGet();

  public SchedulerHook(Recorder recorder) {
    Schedulers.onScheduleHook(key, task -> following(recorder.stack(), task));
  }

  @Override
  public void close() {
    Schedulers.resetOnScheduleHook(key);
  }

  private static Runnable following(CallStack scheduling, Runnable task) {
    ServedRequest request = ServedRequest.of(scheduling);
    if (request == null) {
      return task;
    }
    Frame caller = scheduling.continued();
    return () -> {
      try (Visit visit = new Visit(request, caller)) {
        task.run();
      }
    };
  }
}
