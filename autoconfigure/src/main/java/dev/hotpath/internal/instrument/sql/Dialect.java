package dev.hotpath.internal.instrument.sql;

import java.util.Locale;
import java.util.stream.Stream;

/** The ways in which databases disagree on where a literal or a comment begins and ends. */
enum Dialect {
  /** Double quotes hold names, and comments nest. */
  STANDARD,
  /** Comments do not nest. */
  ORACLE,
  /** Square brackets hold names too. */
  SQL_SERVER,
  /** Double quotes hold text, '#' starts a comment, and a name may start with a digit. */
  MYSQL;

  static Dialect ofProduct(String productName) {
    String name = productName.toLowerCase(Locale.ROOT);
    if (Stream.of("mysql", "mariadb", "tidb", "singlestore", "bigquery", "hive", "spark")
        .anyMatch(name::contains)) {
      return MYSQL;
    }
    return name.contains("oracle") ? ORACLE : name.contains("sql server") ? SQL_SERVER : STANDARD;
  }
}
