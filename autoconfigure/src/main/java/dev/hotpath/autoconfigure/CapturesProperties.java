package dev.hotpath.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Captures of single calls.
 *
 * @param everyRequest Whether to capture every call of a root and keep the last 100. It slows each
 *     call, and is meant for a developer's machine.
 */
@ConfigurationProperties("profiling.captures")
record CapturesProperties(@DefaultValue("false") boolean everyRequest) {}
