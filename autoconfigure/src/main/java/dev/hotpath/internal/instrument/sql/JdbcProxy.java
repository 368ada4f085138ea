package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.route.CallKind;
import dev.hotpath.internal.instrument.route.OutgoingCall;
import dev.hotpath.internal.record.Operation;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * Stands in front of a connection or a statement, with all its public interfaces, a vendor's too.
 * What a subclass does not time goes straight through, {@code unwrap} included.
 */
abstract class JdbcProxy<T> implements InvocationHandler {

  /** Looking the class up by its interfaces for each statement would cost more than the timing. */
  private static final ClassValue<Constructor<?>> CONSTRUCTORS =
      new ClassValue<>() {
        @Override
        protected Constructor<?> computeValue(Class<?> type) {
          Class<?>[] interfaces =
              Stream.of(ClassUtils.getAllInterfacesForClass(type, type.getClassLoader()))
                  .filter(JdbcProxy::isOpenToAll)
                  .toArray(Class<?>[]::new);
          Object sample = Proxy.newProxyInstance(type.getClassLoader(), interfaces, (p, m, a) -> p);
          return sample.getClass().getConstructors()[0];
        }
      };

  final SqlCalls calls;
  final T target;

  JdbcProxy(SqlCalls calls, T target) {
    this.calls = calls;
    this.target = target;
  }

  /** What one of these proxies stands for; anything else as it is. */
  static @Nullable Object bare(@Nullable Object value) {
    return value instanceof Proxy && Proxy.getInvocationHandler(value) instanceof JdbcProxy<?> ours
        ? ours.target
        : value;
  }

  /** The proxy; or the target, if that is measured already or cannot have one. */
  final Object proxy() {
    if (bare(target) != target) {
      return target;
    }
    try {
      return CONSTRUCTORS.get(target.getClass()).newInstance(this);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      calls.recorder.warnings().fault(fault);
      return target;
    }
  }

  @Override
  public final @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    if (arguments != null && method.getDeclaringClass() == Object.class) {
      return proxy == arguments[0] || target.equals(bare(arguments[0]));
    }
    return handle(proxy, method, arguments);
  }

  abstract @Nullable Object handle(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable;

  final @Nullable Object pass(Method method, Object @Nullable [] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getTargetException();
    }
  }

  final @Nullable Object time(
      @Nullable Operation row, CallKind kind, Method method, Object @Nullable [] arguments)
      throws Throwable {
    OutgoingCall call = row == null ? null : calls.enter(row, kind);
    if (call == null) {
      return pass(method, arguments);
    }
    try {
      return pass(method, arguments);
    } catch (Throwable thrown) {
      call.fail(thrown);
      throw thrown;
    } finally {
      call.end();
    }
  }

  /** The SQL that most JDBC methods take as their first argument. */
  static @Nullable String sqlIn(Object @Nullable [] arguments) {
    return arguments != null && arguments[0] instanceof String sql ? sql : null;
  }

  private static boolean isOpenToAll(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && !type.isSealed()
        && type.getModule().isExported(type.getPackageName());
  }
}
