package dev.hotpath.autoconfigure;

import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.reporter.ApplicationExit;
import dev.hotpath.internal.present.reporter.ReportWriter;
import dev.hotpath.internal.present.reporter.Reporter;
import dev.hotpath.internal.report.LiveProfile;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** Reports to the log or to a file. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@EnableConfigurationProperties(ReportProperties.class)
public final class HotpathReportAutoConfiguration {

  HotpathReportAutoConfiguration() {}

  @Bean
  @Lazy(false)
  Reporter hotpathReporter(
      LiveProfile profile,
      ProfilingProperties profiling,
      ReportProperties report,
      ConfigurableApplicationContext context) {
    Options options = report.options(profiling.parsedPercentiles());
    return new Reporter(
        profile,
        new ReportWriter(profile, options, report.file(), context.getEnvironment()),
        report.onShutdown(),
        report.interval(),
        report.exitAfter(),
        new ApplicationExit(context));
  }
}
