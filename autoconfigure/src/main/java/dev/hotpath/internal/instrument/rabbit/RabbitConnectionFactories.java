package dev.hotpath.internal.instrument.rabbit;

import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.observation.ObservationCollector;
import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.HookTarget;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import org.springframework.amqp.rabbit.connection.AbstractConnectionFactory;

/** Measures what is published through each of Spring's connection factories that is a bean. */
public final class RabbitConnectionFactories extends BeanHook<AbstractConnectionFactory> {

  private final SentMessages messages;

  public RabbitConnectionFactories(SentMessages messages) {
    super(AbstractConnectionFactory.class, messages::warnings, SentMessages.NOT_MEASURED);
    this.messages = messages;
  }

  @Override
  protected void change(AbstractConnectionFactory springs, String name) {
    // The application's own collector must stay in use.
    if (HookTarget.of(springs.getRabbitConnectionFactory()).requireReal()
            instanceof ConnectionFactory factory
        && PrivateFields.get(factory, ConnectionFactory.class, "observationCollector")
            instanceof ObservationCollector own) {
      factory.setObservationCollector(RabbitSends.around(own, messages));
    }
  }
}
