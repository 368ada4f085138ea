package dev.hotpath.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * SQL.
 *
 * @param enabled Whether to measure the statements, rows and connections of every DataSource bean,
 *     and the transactions of every transaction manager bean.
 * @param explain Whether to ask the database for the plans and indexes of costly statements.
 *     Nothing is executed, and none of the application's values is sent.
 */
@ConfigurationProperties("profiling.sql")
record SqlProperties(
    @DefaultValue("true") boolean enabled, @DefaultValue("false") boolean explain) {}
