package dev.hotpath.autoconfigure;

import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.manual.NoopProfiler;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/** Lets {@link Profiler} be injected where there is no such bean, without adding one. */
final class NoopProfilerInitializer
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    context.addBeanFactoryPostProcessor(NoopProfilerInitializer::standIn);
  }

  private static void standIn(ConfigurableListableBeanFactory factory) {
    String[] names =
        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(factory, Profiler.class, true, false);
    if (names.length == 0) {
      factory.registerResolvableDependency(Profiler.class, NoopProfiler.INSTANCE);
    }
  }
}
