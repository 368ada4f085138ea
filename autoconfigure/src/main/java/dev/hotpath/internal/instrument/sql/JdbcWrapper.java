package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.hook.ForwardingWrapper;
import dev.hotpath.internal.instrument.hook.Wrappers;
import java.sql.Array;
import java.sql.SQLException;
import java.sql.Wrapper;
import org.jspecify.annotations.Nullable;

/**
 * Stands in front of a connection, or of an object that leads back to one: a statement, a result
 * set, the database's metadata or an array. Each wrapper knows the one that it came from, so that
 * every way back gives the object that the application already holds.
 *
 * <p>A subclass declares only the methods that it measures, and {@link Wrappers} generates the
 * rest. These classes are public because the generated ones have a class loader of their own.
 */
public abstract class JdbcWrapper<T> extends ForwardingWrapper<T> {

  private static final ClassValue<DriverClass> CLASSES =
      new ClassValue<>() {
        @Override
        protected DriverClass computeValue(Class<?> type) {
          return new DriverClass(type);
        }
      };

  final SqlCalls calls;

  /** The connection that this object came from. It is null for a connection itself. */
  final @Nullable MeasuredConnection connection;

  private final @Nullable JdbcWrapper<?> parent;

  /** Kept so that a getter that returns the same object twice also does so through a wrapper. */
  private @Nullable JdbcWrapper<?> lastChild;

  protected JdbcWrapper(SqlCalls calls, @Nullable JdbcWrapper<?> parent, T target) {
    super(target);
    this.calls = calls;
    this.parent = parent;
    this.connection =
        parent instanceof MeasuredConnection own ? own : parent == null ? null : parent.connection;
  }

  /** Returns a new wrapper, or the target itself if it is a wrapper already or cannot have one. */
  static Object wrap(SqlCalls calls, @Nullable JdbcWrapper<?> parent, Object target) {
    return target instanceof JdbcWrapper
        ? target
        : wrap(calls, parent, target, CLASSES.get(target.getClass()));
  }

  private static Object wrap(
      SqlCalls calls, @Nullable JdbcWrapper<?> parent, Object target, DriverClass type) {
    try {
      return type.wrap(calls, parent, target);
    } catch (Throwable fault) {
      calls.recorder.warnings().fault(fault);
      return target;
    }
  }

  /** The argument is the type that the call asked for, or else its SQL. */
  @Override
  protected final @Nullable Object exposed(@Nullable Object result, @Nullable Object argument) {
    // Most columns are of these two classes, which are far cheaper to test for than an interface.
    if (result instanceof String
        || result instanceof Number
        || !(result instanceof Wrapper || result instanceof Array)) {
      return result;
    }
    Object wrapper = knownWrapperOf(result);
    if (wrapper == null) {
      DriverClass type = CLASSES.get(result.getClass());
      wrapper = leadsBack(result, type) ? child(result, type, argument) : result;
    }
    return argument instanceof Class<?> wanted && !wanted.isInstance(wrapper) ? result : wrapper;
  }

  /** Whoever asks for a vendor's type gets the vendor's object, which may be cast further. */
  public final <I> I unwrap(Class<I> type) throws SQLException {
    I result = ((Wrapper) target).unwrap(type);
    return result == target && type.isInstance(this) && type.getPackageName().equals("java.sql")
        ? type.cast(this)
        : result;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return this == other || target.equals(targetOf(other));
  }

  @Override
  public final int hashCode() {
    return target.hashCode();
  }

  @Override
  public final String toString() {
    return target.toString();
  }

  private @Nullable JdbcWrapper<?> knownWrapperOf(Object result) {
    for (JdbcWrapper<?> known = this; known != null; known = known.parent) {
      if (known.target == result) {
        return known;
      }
    }
    JdbcWrapper<?> last = lastChild;
    return last != null && last.target == result ? last : null;
  }

  private boolean leadsBack(Object result, DriverClass type) {
    if (type.isArray) {
      // Under a pool, the driver's array leads to the driver's connection and never to our target.
      // It then needs no wrapper, and can still be cast to the driver's class.
      return result.getClass().getProtectionDomain() == target.getClass().getProtectionDomain();
    }
    return type.leadsToConnection;
  }

  private Object child(Object result, DriverClass type, @Nullable Object argument) {
    Object child = result instanceof JdbcWrapper ? result : wrap(calls, this, result, type);
    if (child == result) {
      return result;
    }
    if (this instanceof MeasuredConnection && child instanceof MeasuredStatement<?> statement) {
      statement.preparedSql = argument instanceof String sql ? sql : null;
    } else {
      lastChild = (JdbcWrapper<?>) child;
    }
    return child;
  }
}
