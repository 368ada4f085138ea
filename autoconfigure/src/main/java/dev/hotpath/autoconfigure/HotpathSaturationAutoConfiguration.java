package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.processor.KernelFiles;
import dev.hotpath.internal.instrument.processor.ProcessorMeter;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.saturation.SaturationWatcher;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.saturation.LimitedResource;
import java.nio.file.Path;
import org.springframework.beans.factory.ObjectProvider;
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
  SaturationWatcher hotpathSaturationWatcher(
      Recorder recorder,
      ProfilingProperties properties,
      ObjectProvider<Roots> roots,
      ApplicationContext context) {
    if (properties.cpu().waits()) {
      Roots measured = roots.getIfAvailable();
      recorder
          .saturation()
          .watch(
              LimitedResource.PROCESSOR,
              "processor",
              ProcessorMeter.of(
                  new KernelFiles(Path.of("/")),
                  recorder,
                  measured == null ? null : measured.cpuWaits()));
    }
    return new SaturationWatcher(recorder, context);
  }
}
