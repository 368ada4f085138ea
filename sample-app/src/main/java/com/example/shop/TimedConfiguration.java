package com.example.shop;

import io.micrometer.core.aop.TimedAspect;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;

/**
 * Brings the shop's {@code @Timed} annotations to life, to compare their cost with Hotpath's.
 * Hotpath itself has no use for them.
 */
@Profile("timed")
@Configuration(proxyBeanMethods = false)
class TimedConfiguration {

  /** Not Boot's own aspect, which is slower: it looks for {@code @MeterTag} on every call. */
  @Bean
  TimedAspect timedAspect(MeterRegistry registry) {
    return new TimedAspect(registry);
  }
}
