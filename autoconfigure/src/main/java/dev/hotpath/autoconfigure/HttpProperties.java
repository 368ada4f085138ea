package dev.hotpath.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Outgoing HTTP calls.
 *
 * @param enabled Whether to time the calls of RestClient, RestTemplate and WebClient.
 */
@ConfigurationProperties("profiling.http")
record HttpProperties(@DefaultValue("true") boolean enabled) {}
