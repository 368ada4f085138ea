package dev.hotpath.internal.instrument.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.observation.ObservationCollector;
import dev.hotpath.internal.instrument.hook.CallHandler;
import dev.hotpath.internal.instrument.hook.Wrappers;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingCalls;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Times each publication on a connection, around the collector that the application has set. */
public final class RabbitSends implements CallHandler {
  private final OutgoingCalls calls;
  private final ObservationCollector own;

  private RabbitSends(OutgoingCalls calls, ObservationCollector own) {
    this.calls = calls;
    this.own = own;
  }

  /**
   * The wrapper is generated, because a collector's methods differ between the client's versions.
   */
  public static ObservationCollector around(ObservationCollector own, SentMessages messages) {
    return Wrappers.handlerOf(own) instanceof RabbitSends
        ? own
        : Wrappers.ofInterface(
            ObservationCollector.class, own, new RabbitSends(messages.calls(), own));
  }

  /** The broker and Spring generate the names of reply queues and of anonymous ones. */
  static String queueName(String queue) {
    return queue.isEmpty() || queue.startsWith("amq.") || queue.startsWith("spring.gen-")
        ? SentMessages.TEMPORARY
        : queue;
  }

  @Override
  public @Nullable Object handle(Method method, @Nullable Object[] arguments) throws Throwable {
    OutgoingCall call =
        method.getName().equals("publish") && arguments[1] instanceof AMQP.Basic.Publish publish
            ? calls.enter("rabbitmq send " + destinationOf(publish))
            : null;
    try {
      return Wrappers.forward(own, method, arguments);
    } catch (Throwable failure) {
      if (call != null) {
        call.fail(failure);
      }
      throw failure;
    } finally {
      if (call != null) {
        call.end();
      }
    }
  }

  /** A routing key may hold an id, except on the default exchange, where it is the queue. */
  private static String destinationOf(AMQP.Basic.Publish publish) {
    String exchange = publish.getExchange();
    return exchange.isEmpty() ? queueName(publish.getRoutingKey()) : exchange;
  }
}
