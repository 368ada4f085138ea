package dev.hotpath.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * SQL.
 *
 * @param enabled Whether to time statements, commits and waits for a connection of every DataSource
 *     bean.
 */
@ConfigurationProperties("profiling.sql")
record SqlProperties(@DefaultValue("true") boolean enabled) {}
