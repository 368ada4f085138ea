package dev.hotpath.internal.instrument.kafka;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.PrivateFields;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import java.util.Map;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.RoutingKafkaTemplate;

/** Finds the producer factories of each template, which need not be beans. */
public final class KafkaTemplates extends BeanHook<Object> {

  private final KafkaProducerFactories factories;

  public KafkaTemplates(KafkaProducerFactories factories, SentMessages messages) {
    super(KafkaTemplate.class, messages::warnings, SentMessages.NOT_MEASURED);
    this.factories = factories;
  }

  @Override
  protected void change(Object template, String name) {
    if (!(template instanceof RoutingKafkaTemplate)) {
      factories.hook(((KafkaTemplate<?, ?>) template).getProducerFactory(), name);
    } else if (PrivateFields.get(template, RoutingKafkaTemplate.class, "factoryMatchers")
        instanceof Map<?, ?> routes) {
      routes.values().forEach(factory -> factories.hook(factory, name));
    }
  }
}
