package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.kafka.KafkaListenerAdapters;
import dev.hotpath.internal.instrument.kafka.KafkaProducerFactories;
import dev.hotpath.internal.instrument.kafka.KafkaTemplates;
import dev.hotpath.internal.instrument.messaging.SentMessages;
import dev.hotpath.internal.instrument.root.Roots;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;
import org.springframework.kafka.core.KafkaTemplate;

/** Kafka listeners and sends. */
@AutoConfiguration(after = HotpathRoutesAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnClass(KafkaTemplate.class)
@Import(MessagingConfiguration.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class HotpathKafkaAutoConfiguration extends EarlyConfiguration {

  HotpathKafkaAutoConfiguration() {}

  @Bean
  @ConditionalOnBean(Roots.class)
  KafkaListenerAdapters hotpathKafkaListenerAdapters(Roots roots) {
    return new KafkaListenerAdapters(roots, factory());
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  KafkaProducerFactories hotpathKafkaProducerFactories() {
    return new KafkaProducerFactories(bean("hotpathSentMessages", SentMessages.class));
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  KafkaTemplates hotpathKafkaTemplates() {
    return new KafkaTemplates(
        bean("hotpathKafkaProducerFactories", KafkaProducerFactories.class),
        bean("hotpathSentMessages", SentMessages.class));
  }
}
