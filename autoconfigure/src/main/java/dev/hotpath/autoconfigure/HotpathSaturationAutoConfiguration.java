package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.saturation.SaturationWatcher;
import dev.hotpath.internal.record.Recorder;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** The {@code saturation} section. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
public final class HotpathSaturationAutoConfiguration {

  HotpathSaturationAutoConfiguration() {}

  @Bean
  @Lazy(false)
  SaturationWatcher hotpathSaturationWatcher(Recorder recorder, ApplicationContext context) {
    return new SaturationWatcher(recorder, context);
  }
}
