package dev.hotpath.internal.instrument.plan;

import com.zaxxer.hikari.HikariDataSource;
import dev.hotpath.testing.FakeClock;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** A real pool, whose statements take a set time on a fake clock however busy the machine is. */
public class SlowedPool extends HikariDataSource {

  /** What the test sets and reads. It is apart from the pool, which gets a wrapper. */
  static final class Controls {
    final FakeClock clock = new FakeClock();

    /** Each statement's text, and each value that was bound. */
    final List<String> sent = new CopyOnWriteArrayList<>();

    volatile Duration statementTime = Duration.ZERO;
    volatile Consumer<String> beforeSending = sql -> {};
    volatile Runnable whileRunning = () -> {};
    volatile String product;
  }

  private final Controls controls;

  SlowedPool(String url, Controls controls) {
    this.controls = controls;
    setJdbcUrl(url);
    setMaximumPoolSize(4);
  }

  @Override
  public Connection getConnection() throws SQLException {
    try {
      return watched(Connection.class, super.getConnection());
    } catch (SQLException timedOut) {
      controls.clock.advance(Duration.ofMillis(getConnectionTimeout()));
      throw timedOut;
    }
  }

  private <T> T watched(Class<T> type, Object target) {
    return type.cast(
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> call(target, method, arguments)));
  }

  private Object call(Object target, Method method, Object[] arguments) throws Throwable {
    String name = method.getName();
    if (name.matches("prepareStatement|execute.*") && arguments != null) {
      controls.beforeSending.accept((String) arguments[0]);
      controls.sent.add((String) arguments[0]);
    } else if (target instanceof Statement && name.startsWith("set") && arguments.length > 1) {
      controls.sent.add(String.valueOf(arguments[1]));
    } else if (name.equals("getDatabaseProductName") && controls.product != null) {
      return controls.product;
    }
    if (name.startsWith("execute")) {
      controls.clock.advance(controls.statementTime);
      controls.whileRunning.run();
    }
    try {
      Object result = method.invoke(target, arguments);
      boolean watch =
          name.matches("createStatement|prepareStatement")
              || (target instanceof Connection && name.equals("getMetaData"));
      return watch ? watched(method.getReturnType(), result) : result;
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }
}
