package dev.hotpath.internal.instrument.startup;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.core.metrics.ApplicationStartup;
import org.springframework.core.metrics.StartupStep;

/**
 * Times the steps in which a bean factory creates its beans, and passes every step on to the
 * application's own {@link ApplicationStartup}.
 */
final class BeanSteps implements ApplicationStartup {

  private static final Set<String> STEPS_OF_BEANS =
      Set.of("spring.beans.instantiate", "spring.beans.smart-initialize");

  private final ApplicationStartup delegate;
  private final StartupTimes times;
  private final Map<Thread, BeanStep> innermost = new ConcurrentHashMap<>();

  BeanSteps(ApplicationStartup delegate, StartupTimes times) {
    this.delegate = delegate;
    this.times = times;
  }

  ApplicationStartup delegate() {
    return delegate;
  }

  @Override
  public StartupStep start(String name) {
    StartupStep step = delegate.start(name);
    return STEPS_OF_BEANS.contains(name) ? new BeanStep(step) : step;
  }

  private final class BeanStep implements StartupStep {
    private final StartupStep step;
    private final Thread thread = Thread.currentThread();
    private final long start = times.now();
    private final @Nullable BeanStep outer;
    private @Nullable String bean;
    private long innerNs;

    BeanStep(StartupStep step) {
      this.step = step;
      this.outer = innermost.put(thread, this);
    }

    @Override
    public StartupStep tag(String key, String value) {
      step.tag(key, value);
      if (key.equals("beanName")) {
        bean = value;
      }
      return this;
    }

    @Override
    public StartupStep tag(String key, Supplier<String> value) {
      step.tag(key, value);
      return this;
    }

    @Override
    public void end() {
      long totalNs = times.now() - start;
      if (outer == null) {
        innermost.remove(thread);
      } else {
        innermost.put(thread, outer);
        outer.innerNs += totalNs;
      }
      if (bean != null) {
        times.addBean(bean, totalNs - innerNs, totalNs);
      }
      step.end();
    }

    @Override
    public String getName() {
      return step.getName();
    }

    @Override
    public long getId() {
      return step.getId();
    }

    @Override
    public @Nullable Long getParentId() {
      return step.getParentId();
    }

    @Override
    public Tags getTags() {
      return step.getTags();
    }
  }
}
