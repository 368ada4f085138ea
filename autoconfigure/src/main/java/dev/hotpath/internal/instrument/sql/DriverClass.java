package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.hook.Wrappers;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.sql.Array;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.sql.Wrapper;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one class of a driver or a pool. Asking each of its objects would be slow, since
 * a test for an interface that the class lacks searches all that it has.
 */
final class DriverClass {
  final boolean isArray;
  final boolean leadsToConnection;

  private final Class<?> type;
  private volatile @Nullable MethodHandle wrapperConstructor;

  DriverClass(Class<?> type) {
    this.type = type;
    this.isArray = is(Array.class);
    this.leadsToConnection =
        is(ResultSet.class) || is(Statement.class) || is(DatabaseMetaData.class);
  }

  /** Each class gets a wrapper class of its own, so that the vendor's interfaces are kept. */
  Object wrap(SqlCalls calls, @Nullable JdbcWrapper<?> parent, Object target) throws Throwable {
    MethodHandle known = wrapperConstructor;
    if (known == null) {
      Constructor<?> generated =
          Wrappers.forwardingConstructor(
              wrapperBase(),
              type,
              used -> Wrapper.class.isAssignableFrom(used) || Array.class.isAssignableFrom(used));
      generated.setAccessible(true);
      known = MethodHandles.lookup().unreflectConstructor(generated);
      known = known.asType(known.type().changeReturnType(Object.class));
      wrapperConstructor = known;
    }
    return (Object) known.invokeExact(calls, parent, target);
  }

  private Class<?> wrapperBase() {
    if (is(PreparedStatement.class)) {
      return MeasuredPreparedStatement.class;
    }
    if (is(Statement.class)) {
      return MeasuredStatement.class;
    }
    if (is(ResultSet.class)) {
      return MeasuredResultSet.class;
    }
    return is(Connection.class) ? MeasuredConnection.class : JdbcWrapper.class;
  }

  private boolean is(Class<?> supertype) {
    return supertype.isAssignableFrom(type);
  }
}
