package dev.hotpath.internal.instrument.route;

import java.lang.reflect.Method;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.util.ReflectionUtils;

/**
 * Tells how long a request lay in its socket before Netty read it. Only Linux knows that, and only
 * Netty's epoll transport can ask. Netty is optional, so its methods are found by name.
 */
final class SocketWait {

  private SocketWait() {}

  /** It is 0 if that is unknown. Linux counts in ticks of 1 to 10 ms, which evens out in a sum. */
  static long nanosOf(ServerHttpRequest request) {
    try {
      Object channel = call(ServerHttpRequestDecorator.getNativeRequest(request), "channel");
      Object info = call(channel, "tcpInfo");
      // A stream of HTTP/2 is a channel of its own, whose parent has the socket.
      info = info != null ? info : call(call(channel, "parent"), "tcpInfo");
      return call(info, "lastDataRecv") instanceof Long millis
          ? TimeUnit.MILLISECONDS.toNanos(millis)
          : 0;
    } catch (RuntimeException closedOrOfAnotherServer) {
      return 0;
    }
  }

  private static @Nullable Object call(@Nullable Object target, String name) {
    Method method = target == null ? null : ReflectionUtils.findMethod(target.getClass(), name);
    return method == null ? null : ReflectionUtils.invokeMethod(method, target);
  }
}
