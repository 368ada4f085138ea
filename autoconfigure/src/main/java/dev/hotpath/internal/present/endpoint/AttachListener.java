package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.report.live.BackgroundLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.context.SmartLifecycle;

/**
 * Offers the endpoint to a command line that attaches to this JVM.
 *
 * <p>The command line loads no agent, because the JVM would warn of it, may forbid it and never
 * unloads it. It only reads the system properties, where each running context keeps one entry:
 * {@code waiting}, {@code denied}, {@code socket:PATH} or {@code failed:REASON}. Like the JVM's own
 * attach socket, ours is opened only after some tool has attached.
 */
public final class AttachListener implements SmartLifecycle, AutoCloseable {

  /** A number follows, which is highest for the context that started last. */
  private static final String PROPERTY = "dev.hotpath.attach.";

  private static final Duration POLL = Duration.ofMillis(250);

  private final HotpathEndpoint endpoint;
  private final Access access;
  private volatile @Nullable String property;
  private @Nullable BackgroundLoop loop;

  public AttachListener(HotpathEndpoint endpoint, Access access) {
    this.endpoint = endpoint;
    this.access = access;
  }

  @Override
  public synchronized void start() {
    if (property != null) {
      return;
    }
    String key = claimProperty(access == Access.NONE ? "denied" : "waiting");
    property = key;
    if (access != Access.NONE) {
      loop = endpoint.profile().startLoop("hotpath-attach", running -> serve(key, running));
    }
  }

  /** Contexts of other class loaders share nothing with this one but the properties. */
  private static String claimProperty(String state) {
    Properties properties = System.getProperties();
    long number =
        properties.stringPropertyNames().stream()
            .filter(name -> name.startsWith(PROPERTY))
            .map(name -> name.substring(PROPERTY.length()))
            .filter(suffix -> suffix.matches("[0-9]{1,15}"))
            .mapToLong(Long::parseLong)
            .max()
            .orElse(0);
    String key;
    do {
      key = PROPERTY + ++number;
    } while (properties.putIfAbsent(key, state) != null);
    return key;
  }

  private void serve(String key, BackgroundLoop running) {
    if (hasAnyToolAttached()) {
      try (AttachSocket socket = AttachSocket.open()) {
        System.getProperties().replace(key, "socket:" + socket.path());
        socket.serve(new AttachRequests(endpoint, access)::answer);
      } catch (IOException | RuntimeException failure) {
        System.getProperties().replace(key, "failed:" + failure);
      }
    }
    running.sleep(POLL.toNanos());
  }

  /** The JVM starts this thread at the first attach; on Windows it always runs. */
  private static boolean hasAnyToolAttached() {
    ThreadGroup system = Thread.currentThread().getThreadGroup();
    while (system.getParent() != null) {
      system = system.getParent();
    }
    Thread[] threads = new Thread[256];
    return Arrays.stream(threads, 0, system.enumerate(threads, false))
        .anyMatch(candidate -> candidate.getName().startsWith("Attach "));
  }

  @Override
  public synchronized void stop() {
    if (loop != null) {
      loop.interruptAndClose();
      loop = null;
    }
    String key = property;
    if (key != null) {
      System.clearProperty(key);
      property = null;
    }
  }

  /** A context whose start fails may destroy its beans without stopping them. */
  @Override
  public void close() {
    stop();
  }

  @Override
  public boolean isRunning() {
    return property != null;
  }

  /** Starts first and stops last, so that a slow start or shutdown can be looked at too. */
  @Override
  public int getPhase() {
    return Integer.MIN_VALUE;
  }
}
