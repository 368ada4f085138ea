package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.HookTarget;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.instrument.hook.Wrappers;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.core.InfrastructureProxy;
import org.springframework.core.Ordered;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.util.ClassUtils;

/**
 * Puts each data source bean behind a subclass of its own class, so that it keeps its type. It also
 * tells {@link SqlCalls} when start-up begins and ends.
 */
public final class MeasuredDataSources extends BeanHook<DataSource>
    implements ApplicationContextAware {

  private static final boolean HAS_SPRING_JDBC =
      ClassUtils.isPresent(
          "org.springframework.jdbc.datasource.DelegatingDataSource",
          MeasuredDataSources.class.getClassLoader());

  private final SqlCalls calls;
  private volatile @Nullable ApplicationContext starting;

  /**
   * The handler of each wrapper that was made during start-up. It is emptied when start-up ends.
   */
  private final List<DataSourceInterceptor> madeAtStartUp = new CopyOnWriteArrayList<>();

  public MeasuredDataSources(SqlCalls calls) {
    super(
        DataSource.class,
        calls.recorder::warnings,
        new NotMeasured("not-proxied", "The SQL of the data source '%s' is not measured"));
    this.calls = calls;
  }

  @Override
  public void setApplicationContext(ApplicationContext context) {
    starting = context;
    calls.setStartingUp(true);
    if (context instanceof ConfigurableApplicationContext configurable) {
      configurable.addApplicationListener(new StartUpEnd());
    }
  }

  @Override
  protected boolean wrapsWithoutCalling() {
    return true;
  }

  /**
   * That bean may have started a pool without its wrapper, and Boot is about to bind pool meters.
   */
  @Override
  protected void afterEachBean() {
    madeAtStartUp.forEach(DataSourceInterceptor::copyFields);
  }

  /** The data source as it should be exposed, which is itself if it needs or allows no wrapper. */
  public DataSource measured(DataSource source, String name) {
    return (DataSource) hook(source, name);
  }

  @Override
  protected void change(DataSource source, String name) {
    if (HAS_SPRING_JDBC) {
      Delegates.measureTargetsIfLazy(source, name, this);
    }
  }

  @Override
  protected Object wrap(DataSource source, String name) {
    if (isMeasured(source)) {
      return source;
    }
    Object wrapper =
        Wrappers.ofSameType(
            source,
            () -> new DataSourceInterceptor(calls, source, name),
            "Put a pool or a DelegatingDataSource in front of it. The bean then has another"
                + " class, so code that injects or casts it by its present class must change.",
            DataSourceProxy.class);
    DataSourceInterceptor interceptor =
        (DataSourceInterceptor) Objects.requireNonNull(Wrappers.handlerOf(wrapper));
    interceptor.copyFieldsTo(wrapper);
    if (starting != null) {
      madeAtStartUp.add(interceptor);
    }
    return wrapper;
  }

  private boolean isMeasured(DataSource source) {
    // Spring unwraps only one InfrastructureProxy, so another one around ours needs ours in front.
    return source instanceof DataSourceProxy
        || HookTarget.of(source).form() == HookTarget.Form.PROXY_OF_BEAN
        || (HAS_SPRING_JDBC
            && !(source instanceof InfrastructureProxy)
            && Delegates.hasMeasuredTarget(source, this));
  }

  /** Ends start-up. Child contexts send the same event, and may do so earlier. */
  private final class StartUpEnd implements ApplicationListener<ContextRefreshedEvent>, Ordered {

    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
      if (event.getApplicationContext() == starting) {
        starting = null;
        madeAtStartUp.clear();
        calls.setStartingUp(false);
      }
    }

    /** What the application's own listeners run comes after start-up. */
    @Override
    public int getOrder() {
      return Ordered.HIGHEST_PRECEDENCE;
    }
  }

  /** Loaded only where spring-jdbc is present. */
  private static final class Delegates {

    static boolean hasMeasuredTarget(DataSource source, MeasuredDataSources sources) {
      HookTarget behind = HookTarget.of(source);
      DataSource target =
          behind.isReal() && behind.object() instanceof DelegatingDataSource delegating
              ? delegating.getTargetDataSource()
              : null;
      return target != null && sources.isMeasured(target);
    }

    /** A lazy source waits later than it is asked and skips commits, so its targets are timed. */
    static void measureTargetsIfLazy(DataSource source, String name, MeasuredDataSources sources) {
      if (!(source instanceof LazyConnectionDataSourceProxy lazy)) {
        return;
      }
      DataSource target = lazy.getTargetDataSource();
      if (target != null) {
        lazy.setTargetDataSource(sources.measured(target, name));
      }
      if (PrivateFields.get(lazy, LazyConnectionDataSourceProxy.class, "readOnlyDataSource")
          instanceof DataSource replica) {
        lazy.setReadOnlyDataSource(sources.measured(replica, name + " (read-only)"));
      }
    }
  }
}
