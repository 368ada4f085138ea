package dev.hotpath.internal.instrument.redis;

import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.record.read.Warnings;
import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.CommandListenerWriter;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisChannelWriter;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.protocol.CommandExpiryWriter;
import io.lettuce.core.protocol.DefaultEndpoint;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.SocketAddress;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Keeps Lettuce 7's time-outs relaxed while a server announces maintenance. Lettuce tells only a
 * connection's outermost writer of that, and a command listener puts a writer of its own outermost.
 * So this subscribes the writer behind it, as Lettuce would have done.
 */
final class RelaxedTimeouts implements RedisConnectionStateListener {

  private static final String PROTOCOL = "io.lettuce.core.protocol.";

  private final AbstractRedisClient client;
  private final Warnings warnings;
  private final Method subscribe;
  private final Field watchdogField =
      PrivateFields.find(DefaultEndpoint.class, "connectionWatchdog");
  private final Field listenersField =
      PrivateFields.find(AbstractRedisClient.class, "commandListeners");

  private RelaxedTimeouts(AbstractRedisClient client, Warnings warnings, Method subscribe) {
    this.client = client;
    this.warnings = warnings;
    this.subscribe = subscribe;
  }

  /** Throws if this Lettuce relaxes time-outs in an unknown way. It must then get no listener. */
  static void keepIn(AbstractRedisClient client, Warnings warnings) {
    ClassLoader loader = AbstractRedisClient.class.getClassLoader();
    if (!ClassUtils.isPresent(PROTOCOL + "MaintenanceAwareComponent", loader)) {
      return;
    }
    try {
      Method subscribe =
          ClassUtils.forName(PROTOCOL + "MaintenanceAwareConnectionWatchdog", loader)
              .getMethod(
                  "setMaintenanceEventListener",
                  ClassUtils.forName(PROTOCOL + "MaintenanceAwareComponent", loader));
      client.addListener(new RelaxedTimeouts(client, warnings, subscribe));
    } catch (ReflectiveOperationException changed) {
      throw PrivateFields.unknownVersionOf(AbstractRedisClient.class);
    }
  }

  /** Lettuce calls this before the watchdog reads a message. Subscribing twice changes nothing. */
  @Override
  public void onRedisConnected(RedisChannelHandler<?, ?> connection, SocketAddress address) {
    try {
      if (connection.getChannelWriter() instanceof CommandListenerWriter outermost
          && hasOnlyOurListeners()) {
        subscribe(outermost.getDelegate());
      }
    } catch (RuntimeException | LinkageError fault) {
      warnings.fault(fault);
    }
  }

  /** A listener of the application's own hides the writer with profiling off as well. */
  private boolean hasOnlyOurListeners() {
    return ReflectionUtils.getField(listenersField, client) instanceof List<?> listeners
        && Stream.of(listeners.toArray()).allMatch(RedisCommandListener.class::isInstance);
  }

  private void subscribe(RedisChannelWriter writer) {
    if (subscribe.getParameterTypes()[0].isInstance(writer)
        && writer instanceof CommandExpiryWriter expiry
        && expiry.getDelegate() instanceof DefaultEndpoint endpoint) {
      Object watchdog = ReflectionUtils.getField(watchdogField, endpoint);
      if (subscribe.getDeclaringClass().isInstance(watchdog)) {
        ReflectionUtils.invokeMethod(subscribe, watchdog, writer);
      }
    }
  }
}
