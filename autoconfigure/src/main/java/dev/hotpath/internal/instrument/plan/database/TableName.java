package dev.hotpath.internal.instrument.plan.database;

/**
 * A table's name as the database stores it.
 *
 * @param schema on MariaDB and MySQL, the database
 */
record TableName(String schema, String name) {}
