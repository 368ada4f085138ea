package dev.hotpath.internal.instrument.sql.text;

import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The ways in which databases disagree, such as where a literal or a comment begins and ends. */
public enum Dialect {
  /** Double quotes hold names, and comments nest. */
  STANDARD,
  /** Comments do not nest. */
  ORACLE,
  /** Square brackets hold names too. */
  SQL_SERVER,
  /** Square brackets hold names too, and double quotes hold either a name or text. */
  SQLITE,
  /** Double quotes hold text, '#' starts a comment, and a name may start with a digit. */
  MYSQL;

  public static Dialect ofProduct(String productName) {
    String name = productName.toLowerCase(Locale.ROOT);
    if (containsAny(
        name,
        "mysql|mariadb|tidb|singlestore|oceanbase|bigquery|spanner|hive|spark|databricks|impala")) {
      return MYSQL;
    }
    if (containsAny(name, "sqlite|informix|adaptive server|sybase|^ase$")) {
      return SQLITE;
    }
    return name.contains("oracle") ? ORACLE : name.contains("sql server") ? SQL_SERVER : STANDARD;
  }

  /** Whether the database ended a wait for a lock, after a time-out or because of a deadlock. */
  public static boolean isLockFailure(SQLException failure) {
    String state = String.valueOf(failure.getSQLState());
    int code = failure.getErrorCode();
    boolean postgres = state.equals("55P03") || state.equals("40P01");
    boolean mysql = (code == 1205 || code == 1213) && List.of("HY000", "40001").contains(state);
    boolean h2 = code == 50200 && state.equals("HYT00");
    return postgres || mysql || h2;
  }

  private static boolean containsAny(String name, String alternatives) {
    return Pattern.compile(alternatives).matcher(name).find();
  }
}
