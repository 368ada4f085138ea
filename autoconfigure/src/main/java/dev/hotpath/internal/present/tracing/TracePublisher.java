package dev.hotpath.internal.present.tracing;

import dev.hotpath.internal.present.background.PeriodicTask;
import dev.hotpath.internal.report.LiveProfile;
import java.time.Duration;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;

/** Sends new slow calls to the tracer now and then, from a thread of its own. */
public final class TracePublisher
    implements SmartInitializingSingleton, ApplicationListener<ContextClosedEvent>, AutoCloseable {

  private static final Duration INTERVAL = Duration.ofSeconds(5);

  private final SlowCallFeed feed;
  private final BeanFactory beans;
  private final PeriodicTask task;
  private volatile @Nullable SpanSink sink;

  public TracePublisher(LiveProfile profile, Duration threshold, BeanFactory beans) {
    this.feed = new SlowCallFeed(profile, threshold);
    this.beans = beans;
    this.task = new PeriodicTask(profile, "hotpath-traces", this::sendNewCalls);
  }

  @Override
  public void afterSingletonsInstantiated() {
    sink = SpanSink.in(beans).orElse(null);
    if (sink != null) {
      task.start(INTERVAL, INTERVAL);
    } else {
      LogFactory.getLog("dev.hotpath")
          .warn(
              "profiling.traces.enabled is true, but no slow call can be sent: the application has"
                  + " no Micrometer Tracer or OpenTelemetry bean. Set up Spring Boot's tracing, or"
                  + " remove the property.");
    }
  }

  /** Sends the remaining calls while the tracer can still export them. */
  @Override
  public void onApplicationEvent(ContextClosedEvent event) {
    task.runNow();
  }

  @Override
  public void close() {
    task.close();
  }

  synchronized void sendNewCalls() {
    SpanSink tracer = sink;
    if (tracer != null) {
      for (SlowCallFeed.SlowCall slow : feed.next()) {
        tracer.send(CallSpans.of(slow.owner(), slow.call()), ParentSpan.of(slow.call()));
      }
    }
  }
}
