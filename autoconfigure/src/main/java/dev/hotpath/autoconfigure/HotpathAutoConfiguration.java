package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.manual.RecordingProfiler;
import dev.hotpath.internal.instrument.manual.WatchingFlow;
import dev.hotpath.internal.instrument.trace.CurrentTrace;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.record.support.NanoClock;
import dev.hotpath.internal.record.support.Settings;
import dev.hotpath.internal.report.LiveProfile;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.query.AcceptedFindings;
import java.util.List;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;

/**
 * The recorder and the profiler. Post-processors need the recorder, so it is infrastructure and
 * depends on no ordinary bean.
 */
@AutoConfiguration
@ConditionalOnProfiling
@EnableConfigurationProperties(ProfilingProperties.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class HotpathAutoConfiguration extends EarlyConfiguration {

  HotpathAutoConfiguration() {}

  @Bean
  @Lazy(false)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  CurrentTrace hotpathCurrentTrace() {
    return new CurrentTrace(factory());
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  Recorder hotpathRecorder() {
    ProfilingProperties properties = properties();
    Settings settings =
        new Settings(
            environment().getProperty("spring.application.name", "application"),
            properties.precision(),
            properties.maxNames(),
            properties.tree().maxDepth(),
            properties.tree().maxNodes(),
            properties.allocation().enabled(),
            properties.cpu().enabled());
    Recorder recorder =
        new Recorder(
            settings,
            clock(),
            bean("hotpathCurrentTrace", CurrentTrace.class),
            properties.applicationCodeIn(factory()));
    recorder.warnings().accept(AcceptedFindings.parse(properties.findings().accepted()));
    return recorder;
  }

  @Bean
  LiveProfile hotpathFigures(Recorder recorder) {
    return recorder.collector();
  }

  @Bean
  @Lazy(false)
  DaemonLoop hotpathHousekeeper(Recorder recorder) {
    return recorder.startHousekeeper();
  }

  @Bean
  @Lazy(false)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  RecordingProfiler hotpathProfiler() {
    Recorder recorder = recorder();
    List<Percentile> percentiles = properties().parsedPercentiles();
    return new RecordingProfiler(recorder, new WatchingFlow(recorder), percentiles).share();
  }

  private NanoClock clock() {
    String[] names = factory().getBeanNamesForType(NanoClock.class, true, false);
    return names.length == 0 ? NanoClock.SYSTEM : bean(names[0], NanoClock.class);
  }
}
