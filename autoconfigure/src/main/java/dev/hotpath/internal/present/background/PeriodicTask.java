package dev.hotpath.internal.present.background;

import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.live.BackgroundLoop;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * Repeats a task on a daemon thread. It uses no scheduler bean, because Boot would then not create
 * the application's own scheduler.
 */
public final class PeriodicTask implements AutoCloseable {

  private final LiveProfile profile;
  private final String name;
  private final Runnable task;
  private final AtomicBoolean warned = new AtomicBoolean();
  private volatile @Nullable BackgroundLoop loop;

  /** No thread exists until {@link #start}. */
  public PeriodicTask(LiveProfile profile, String name, Runnable task) {
    this.profile = profile;
    this.name = name;
    this.task = task;
  }

  public void start(Duration first, Duration interval) {
    AtomicReference<Duration> delay = new AtomicReference<>(first);
    loop =
        profile.startLoop(
            name,
            running -> {
              if (running.sleep(delay.getAndSet(interval).toNanos())) {
                task.run();
              }
            });
  }

  /** Runs the task on the calling thread. Only its first failure is logged. */
  public void runNow() {
    try {
      task.run();
    } catch (RuntimeException | LinkageError failure) {
      if (!warned.getAndSet(true)) {
        LogFactory.getLog("dev.hotpath").warn(name + " failed.", failure);
      }
    }
  }

  @Override
  public void close() {
    BackgroundLoop running = loop;
    if (running != null) {
      running.close();
    }
  }
}
