package dev.hotpath.internal.instrument.kafka;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.CannotHookException;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import org.springframework.kafka.core.ProducerFactory;

/** Measures the producers of each factory that is a bean, or belongs to a template that is one. */
public final class KafkaProducerFactories extends BeanHook<Object> {

  private final SentMessages messages;

  public KafkaProducerFactories(SentMessages messages) {
    super(ProducerFactory.class, messages::warnings, SentMessages.NOT_MEASURED);
    this.messages = messages;
  }

  @Override
  protected void change(Object factory, String name) {
    measure((ProducerFactory<?, ?>) factory);
  }

  private <K, V> void measure(ProducerFactory<K, V> factory) {
    if (!isMeasured(factory)) {
      factory.addPostProcessor(new KafkaSends<>(messages));
    }
    // The interface's default method drops a post-processor without a word.
    if (!isMeasured(factory)) {
      throw new CannotHookException(
          "its ProducerFactory keeps no post-processors. Unless it only delegates to another bean,"
              + " extend DefaultKafkaProducerFactory, or implement addPostProcessor and getPostProcessors.");
    }
  }

  private static boolean isMeasured(ProducerFactory<?, ?> factory) {
    return factory.getPostProcessors().stream().anyMatch(KafkaSends.class::isInstance);
  }
}
