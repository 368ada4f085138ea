package dev.hotpath.internal.present.reporter;

import dev.hotpath.Profiler;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.live.BackgroundLoop;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryInitializer;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Reports on schedule. The last report is made as the bean is destroyed, when the web server, the
 * executors and the application's own beans have finished their work.
 */
public final class Reporter
    implements BeanFactoryInitializer<ListableBeanFactory>,
        ApplicationListener<ContextRefreshedEvent>,
        AutoCloseable {

  private static final Log log = LogFactory.getLog("dev.hotpath.report");

  private final LiveProfile profile;
  private final ReportWriter writer;
  private final boolean onShutdown;
  private final @Nullable Duration interval;
  private final @Nullable Duration exitAfter;
  private final ApplicationExit exit;

  /** One thread each for the periodic reports and the exit, if they are asked for. */
  private final List<BackgroundLoop> loops = new CopyOnWriteArrayList<>();

  /** Guards the writer and the flags, so that no report follows the last. */
  private final ReentrantLock lock = new ReentrantLock();

  private boolean started;
  private boolean exiting;
  private boolean closed;

  /** A null duration turns off the periodic reports or the exit. */
  public Reporter(
      LiveProfile profile,
      ReportWriter writer,
      boolean onShutdown,
      @Nullable Duration interval,
      @Nullable Duration exitAfter,
      ApplicationExit exit) {
    this.profile = profile;
    this.writer = writer;
    this.onShutdown = onShutdown;
    this.interval = interval;
    this.exitAfter = exitAfter;
    this.exit = exit;
  }

  /**
   * Beans are destroyed in the reverse order of their creation, and initializers are created ahead
   * of the application's. The profiler must outlast those too, for {@code Hotpath.profiler()}.
   */
  @Override
  public void initialize(ListableBeanFactory beans) {
    beans.getBeansOfType(Profiler.class, false, false);
  }

  /** Child contexts send this event too. */
  @Override
  public void onApplicationEvent(ContextRefreshedEvent event) {
    whileOpen(
        () -> {
          if (!started) {
            started = true;
            startLoops();
          }
        });
  }

  /** An application that failed to start gets no report, which would bury the cause. */
  @Override
  public void close() {
    whileOpen(
        () -> {
          closed = true;
          if (started && (onShutdown || exiting)) {
            writer.writeLast();
          }
        });
    loops.forEach(BackgroundLoop::close);
  }

  private void startLoops() {
    if (interval != null) {
      repeat("hotpath-reporter", interval, writer::writePeriodic);
    }
    if (exitAfter != null) {
      repeat("hotpath-exit-timer", exitAfter, this::beginExit);
    }
  }

  private void repeat(String threadName, Duration delay, Runnable action) {
    long nanos = TimeUnit.NANOSECONDS.convert(delay);
    loops.add(
        profile.startLoop(
            threadName,
            loop -> {
              if (loop.sleep(nanos)) {
                whileOpen(action);
              }
            }));
  }

  private void beginExit() {
    if (!exiting) {
      log.info("Shutting down because the time set in profiling.report.exit-after has passed");
      exit.begin();
      exiting = true;
    }
  }

  private void whileOpen(Runnable action) {
    lock.lock();
    try {
      if (!closed) {
        action.run();
      }
    } finally {
      lock.unlock();
    }
  }
}
