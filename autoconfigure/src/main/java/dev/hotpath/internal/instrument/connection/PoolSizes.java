package dev.hotpath.internal.instrument.connection;

import java.lang.reflect.Method;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.util.ReflectionUtils;

/** Asks the common pools for their size, without depending on any of them. */
public final class PoolSizes {

  /** Those of HikariCP, Commons DBCP, Tomcat's pool and Druid, and Oracle's UCP and c3p0. */
  private static final List<String> GETTERS =
      List.of("getMaximumPoolSize", "getMaxTotal", "getMaxActive", "getMaxPoolSize");

  private PoolSizes() {}

  /** The most connections that the data source gives out, or zero if that is not known. */
  public static int of(DataSource source) {
    for (String name : GETTERS) {
      Method getter = ReflectionUtils.findMethod(source.getClass(), name);
      try {
        if (getter != null && getter.invoke(source) instanceof Integer size) {
          return Math.max(0, size);
        }
      } catch (ReflectiveOperationException | RuntimeException unknown) {
        return 0;
      }
    }
    return 0;
  }
}
