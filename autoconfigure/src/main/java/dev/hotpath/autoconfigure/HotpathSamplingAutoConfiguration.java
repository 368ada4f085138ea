package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.sampling.StackSampler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.NanoClock;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** The stack sampler, which activities, hotspots and most findings rest on. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnProperty(
    name = "profiling.sampling.enabled",
    havingValue = "true",
    matchIfMissing = true)
@EnableConfigurationProperties(SamplingProperties.class)
public final class HotpathSamplingAutoConfiguration {

  HotpathSamplingAutoConfiguration() {}

  @Bean
  @Lazy(false)
  StackSampler hotpathStackSampler(
      Recorder recorder, SamplingProperties sampling, ObjectProvider<Roots> roots) {
    StackSampler sampler =
        new StackSampler(recorder, roots.getIfAvailable(), sampling.interval(), sampling.share());
    // Samples are taken in real time, and would not fit the timings of any other clock.
    return recorder.clock() == NanoClock.SYSTEM ? sampler.start() : sampler;
  }
}
