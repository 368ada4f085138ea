package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.manual.RecordingProfiler;
import dev.hotpath.internal.instrument.manual.WatchingFlow;
import dev.hotpath.internal.instrument.trace.CurrentTrace;
import dev.hotpath.internal.record.Housekeeper;
import dev.hotpath.internal.record.NanoClock;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.Settings;
import dev.hotpath.internal.report.Figures;
import dev.hotpath.internal.report.Percentile;
import java.util.List;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;

/**
 * The recorder and the profiler. Post-processors need the recorder, so it is infrastructure and
 * depends on no ordinary bean.
 */
@AutoConfiguration
@ConditionalOnProfiling
@EnableConfigurationProperties(ProfilingProperties.class)
public final class HotpathAutoConfiguration {

  HotpathAutoConfiguration() {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static EarlyProperties hotpathEarlyProperties(Environment environment) {
    return new EarlyProperties(environment);
  }

  @Bean
  @Lazy(false)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static CurrentTrace hotpathCurrentTrace(BeanFactory beans) {
    return new CurrentTrace(beans);
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static Recorder hotpathRecorder(
      EarlyProperties early,
      Environment environment,
      ObjectProvider<NanoClock> clock,
      CurrentTrace traces) {
    ProfilingProperties properties = early.get();
    Settings settings =
        new Settings(
            environment.getProperty("spring.application.name", "application"),
            properties.precision(),
            properties.maxNames(),
            properties.tree().maxDepth(),
            properties.tree().maxNodes(),
            properties.allocation().enabled(),
            properties.cpu().enabled());
    return new Recorder(settings, clock.getIfAvailable(() -> NanoClock.SYSTEM), traces);
  }

  @Bean
  Figures hotpathFigures(Recorder recorder) {
    return recorder.ledger();
  }

  @Bean
  @Lazy(false)
  Housekeeper hotpathHousekeeper(Recorder recorder) {
    return new Housekeeper(recorder);
  }

  @Bean
  @Lazy(false)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static RecordingProfiler hotpathProfiler(Recorder recorder, EarlyProperties early) {
    List<Percentile> percentiles = early.get().parsedPercentiles();
    return new RecordingProfiler(recorder, new WatchingFlow(recorder), percentiles).share();
  }
}
