package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.manual.RecordingProfiler;
import dev.hotpath.internal.record.Recorder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * The base of each configuration that declares a post-processor, an advisor or a bean that those
 * need. Such a {@code @Bean} method must have no parameters, and must get its collaborators from
 * here, by name. To inject by type, Spring creates the application's factory beans to learn their
 * types, and at that point the post-processors that should set them up do not exist yet.
 *
 * <p>A subclass needs the infrastructure role, because it is itself made that early.
 */
abstract class EarlyConfiguration implements BeanFactoryAware {

  private @Nullable ConfigurableListableBeanFactory factory;
  private volatile @Nullable ProfilingProperties properties;

  @Override
  public void setBeanFactory(BeanFactory factory) {
    this.factory = (ConfigurableListableBeanFactory) factory;
  }

  final ConfigurableListableBeanFactory factory() {
    return Objects.requireNonNull(factory);
  }

  final <T> T bean(String name, Class<T> type) {
    return factory().getBean(name, type);
  }

  final Environment environment() {
    return bean("environment", Environment.class);
  }

  /** Binds the properties anew, because their bean may not be created yet. */
  final ProfilingProperties properties() {
    if (properties == null) {
      properties = Binder.get(environment()).bindOrCreate("profiling", ProfilingProperties.class);
    }
    return properties;
  }

  final Recorder recorder() {
    return bean("hotpathRecorder", Recorder.class);
  }

  final RecordingProfiler profiler() {
    return bean("hotpathProfiler", RecordingProfiler.class);
  }
}
