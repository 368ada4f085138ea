package dev.hotpath.autoconfigure;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * What is sent to the application's tracer.
 *
 * @param enabled Whether to send kept slow calls and their breakdowns as spans.
 * @param threshold Shortest call that is sent.
 */
@ConfigurationProperties("profiling.traces")
record TracesProperties(
    @DefaultValue("false") boolean enabled, @DefaultValue("100ms") Duration threshold) {

  TracesProperties {
    PropertyChecks.require(
        !threshold.isNegative() && threshold.compareTo(Duration.ofDays(1)) <= 0,
        "traces.threshold",
        threshold,
        "Use a duration from 0 to 1d, such as 100ms.");
  }
}
