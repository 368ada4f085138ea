package dev.hotpath.internal.instrument.redis;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.record.read.Warnings;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** Finds the clients that Spring Data's connection factories make. */
public final class LettuceConnectionFactories extends BeanHook<LettuceConnectionFactory>
    implements ApplicationListener<ApplicationContextEvent> {
  private final LettuceClients clients;

  private final Map<String, LettuceConnectionFactory> factories = new ConcurrentHashMap<>();

  public LettuceConnectionFactories(LettuceClients clients, Warnings warnings) {
    super(
        LettuceConnectionFactory.class,
        () -> warnings,
        new NotMeasured(
            LettuceClients.NOT_MEASURED,
            "Most commands of the Redis connection factory '%s' are not measured"));
    this.clients = clients;
  }

  @Override
  protected void change(LettuceConnectionFactory factory, String name) {
    factories.put(name, factory);
    measureClientOf(name, factory);
    if (factory.getEagerInitialization() && factory.getShareNativeConnection()) {
      warn(
          name,
          "it connects before a listener can be added. Turn its eager initialization off"
              + " to measure them, but the application then starts even if Redis cannot be reached, and its first command opens the connection.");
    }
  }

  /** A factory makes a new client whenever it starts, which may be late or more than once. */
  @Override
  public void onApplicationEvent(ApplicationContextEvent event) {
    factories.forEach(this::measureClientOf);
  }

  private void measureClientOf(String name, LettuceConnectionFactory factory) {
    if (factory.isRunning()) {
      clients.hook(factory.getRequiredNativeClient(), name);
    }
  }
}
