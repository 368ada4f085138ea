package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.sampling.StackSampler;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.NanoClock;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;

/** The stack sampler, which activities, hotspots and most findings rest on. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnProperty(
    name = "profiling.sampling.enabled",
    havingValue = "true",
    matchIfMissing = true)
@EnableConfigurationProperties(SamplingProperties.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class HotpathSamplingAutoConfiguration extends EarlyConfiguration {

  HotpathSamplingAutoConfiguration() {}

  /** It is made early, so that all of the start-up is sampled. */
  @Bean
  @Lazy(false)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  StackSampler hotpathStackSampler() {
    Recorder recorder = recorder();
    SamplingProperties sampling =
        Binder.get(environment()).bindOrCreate("profiling.sampling", SamplingProperties.class);
    Roots roots =
        factory().containsLocalBean("hotpathRoots") ? bean("hotpathRoots", Roots.class) : null;
    StackSampler sampler = new StackSampler(recorder, roots, sampling.interval(), sampling.share());
    // Samples are taken in real time, and would not fit the timings of any other clock.
    return recorder.clock() == NanoClock.SYSTEM ? sampler.start() : sampler;
  }
}
