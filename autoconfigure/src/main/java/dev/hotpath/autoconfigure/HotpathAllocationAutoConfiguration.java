package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.allocation.AllocationSampler;
import dev.hotpath.internal.instrument.allocation.StallWarning;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.ContextRefreshedEvent;

/** The {@code allocations} section. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
public final class HotpathAllocationAutoConfiguration {

  private static final String SITES = "profiling.allocation.sites";

  HotpathAllocationAutoConfiguration() {}

  @Bean
  @Lazy(false)
  @ConditionalOnProperty(name = SITES, havingValue = "true")
  AllocationSampler hotpathAllocationSampler(Recorder recorder, ObjectProvider<Roots> roots) {
    return new AllocationSampler(recorder, roots.getIfAvailable());
  }

  /** Start-up would fill the rows with lines that never run again. */
  @Bean
  @ConditionalOnProperty(name = SITES, havingValue = "true")
  ApplicationListener<ContextRefreshedEvent> hotpathAllocationStarter(AllocationSampler sampler) {
    return event -> sampler.start();
  }

  @Bean
  @Lazy(false)
  @ConditionalOnProperty(name = SITES, havingValue = "false", matchIfMissing = true)
  StallWarning hotpathStallWarning(Recorder recorder) {
    return new StallWarning(recorder.warnings());
  }
}
