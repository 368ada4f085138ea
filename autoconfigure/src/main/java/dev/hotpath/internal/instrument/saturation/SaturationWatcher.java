package dev.hotpath.internal.instrument.saturation;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.saturation.Saturation;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.report.saturation.LimitedResource;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Begins to watch once the context has started. The web server has its threads by then, and the
 * start itself, which takes all the processor that it can get, does not count.
 */
public final class SaturationWatcher
    implements ApplicationListener<ContextRefreshedEvent>, AutoCloseable {

  private final Recorder recorder;
  private final ApplicationContext context;
  private volatile @Nullable DaemonLoop loop;

  public SaturationWatcher(Recorder recorder, ApplicationContext context) {
    this.recorder = recorder;
    this.context = context;
  }

  @Override
  public void onApplicationEvent(ContextRefreshedEvent event) {
    if (event.getApplicationContext() != context || loop != null) {
      return;
    }
    Saturation saturation = recorder.saturation();
    saturation.watch(
        LimitedResource.COLLECTOR, "garbage collector", new CollectorMeter(recorder.gcPauses()));
    for (ServerPool pool : ServerPool.of(context)) {
      saturation.watch(
          LimitedResource.SERVER_THREADS, pool.name(), new ServerThreadsMeter(pool, recorder));
    }
    // Polls come in real time, and would not fit the timings of any other clock.
    if (recorder.clock() == NanoClock.SYSTEM) {
      saturation.poll();
      loop = saturation.start();
    }
  }

  @Override
  public void close() {
    DaemonLoop running = loop;
    if (running != null) {
      running.close();
    }
  }
}
