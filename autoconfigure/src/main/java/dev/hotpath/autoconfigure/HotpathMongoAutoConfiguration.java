package dev.hotpath.autoconfigure;

import com.mongodb.MongoClientSettings;
import dev.hotpath.internal.instrument.mongodb.MongoSettingsBeans;
import dev.hotpath.internal.instrument.mongodb.UnmeasuredMongoClients;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Role;
import org.springframework.util.ClassUtils;

/** MongoDB commands. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnClass(MongoClientSettings.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class HotpathMongoAutoConfiguration extends EarlyConfiguration {

  private static final String BLOCKING_CLIENT = "com.mongodb.client.MongoClient";
  private static final String REACTIVE_CLIENT = "com.mongodb.reactivestreams.client.MongoClient";

  HotpathMongoAutoConfiguration() {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  MongoSettingsBeans hotpathMongoSettingsBeans() {
    return new MongoSettingsBeans(recorder());
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  @ConditionalOnClass(name = BLOCKING_CLIENT)
  UnmeasuredMongoClients hotpathBlockingMongoClients() {
    return clients(BLOCKING_CLIENT);
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  @ConditionalOnClass(name = REACTIVE_CLIENT)
  UnmeasuredMongoClients hotpathReactiveMongoClients() {
    return clients(REACTIVE_CLIENT);
  }

  private UnmeasuredMongoClients clients(String type) {
    return new UnmeasuredMongoClients(
        ClassUtils.resolveClassName(type, factory().getBeanClassLoader()),
        bean("hotpathMongoSettingsBeans", MongoSettingsBeans.class),
        recorder().warnings());
  }
}
