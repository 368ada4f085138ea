package dev.hotpath.autoconfigure;

import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** The properties, for the beans that must exist before properties beans may be created. */
final class EarlyProperties {

  private final ProfilingProperties properties;

  EarlyProperties(Environment environment) {
    properties = Binder.get(environment).bindOrCreate("profiling", ProfilingProperties.class);
  }

  ProfilingProperties get() {
    return properties;
  }
}
