package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.startup.EarlySamples;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;

/**
 * Samples the start-up from the moment when the configuration files have been read, which is when
 * it is known that profiling is on. With profiling off, it does nothing.
 */
final class EarlySamplesListener implements ApplicationListener<SpringApplicationEvent>, Ordered {

  static final String BEAN_NAME = "hotpathEarlySamples";

  private @Nullable EarlySamples samples;

  @Override
  public synchronized void onApplicationEvent(SpringApplicationEvent event) {
    if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
      if (samples == null && isSampled(prepared.getEnvironment())) {
        samples = new EarlySamples();
      }
    } else if (samples != null && event instanceof ApplicationPreparedEvent prepared) {
      prepared.getApplicationContext().getBeanFactory().registerSingleton(BEAN_NAME, samples);
    } else if (samples != null
        && (event instanceof ApplicationStartedEvent || event instanceof ApplicationFailedEvent)) {
      // They are still being taken if the context has none of Hotpath's beans.
      samples.close();
      samples = null;
    }
  }

  /** Just after the listener that reads the configuration files, and before that of logging. */
  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE + 15;
  }

  private static boolean isSampled(Environment environment) {
    return isOn(environment, "profiling.enabled", false)
        && isOn(environment, "profiling.routes.enabled", true)
        && isOn(environment, "profiling.sampling.enabled", true);
  }

  /** Reads a switch before the conditions do, and so must not fail where they would not. */
  static boolean isOn(Environment environment, String property, boolean byDefault) {
    try {
      return Boolean.parseBoolean(environment.getProperty(property, String.valueOf(byDefault)));
    } catch (IllegalArgumentException unresolvedPlaceholder) {
      // A source of properties that is added later may still resolve it.
      return false;
    }
  }
}
