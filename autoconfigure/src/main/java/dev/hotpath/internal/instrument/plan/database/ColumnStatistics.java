package dev.hotpath.internal.instrument.plan.database;

/**
 * The shares of a table's rows that one value of a column has, each from 0 to 1.
 *
 * @param usual that of an average value
 * @param largest that of the commonest value
 * @param width the average bytes of a value
 */
record ColumnStatistics(double usual, double largest, double nulls, int width) {}
