package dev.hotpath.autoconfigure;

import dev.hotpath.internal.report.database.RepeatFields;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Requests and scheduled runs.
 *
 * @param enabled Whether to time requests by route, and runs of scheduled methods.
 * @param repeatThreshold Times that one request must run the same statement or HTTP call to be
 *     warned of as an N+1.
 * @param serverTiming Whether to add a Server-Timing header with the timed parts to responses.
 * @param otherServlets Whether to name the requests of servlets other than Spring's by their paths.
 */
@ConfigurationProperties("profiling.routes")
record RoutesProperties(
    @DefaultValue("true") boolean enabled,
    @DefaultValue("" + RepeatFields.DEFAULT_THRESHOLD) int repeatThreshold,
    @DefaultValue("false") boolean serverTiming,
    @DefaultValue("true") boolean otherServlets) {

  RoutesProperties {
    PropertyChecks.requireBetween("routes.repeat-threshold", repeatThreshold, 2, Integer.MAX_VALUE);
  }
}
