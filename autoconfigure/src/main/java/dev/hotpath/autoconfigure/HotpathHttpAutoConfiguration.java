package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.http.BlockingClients;
import dev.hotpath.internal.instrument.http.HttpCalls;
import dev.hotpath.internal.instrument.http.WebClientBuilders;
import dev.hotpath.internal.record.Recorder;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.WebClient;

/** The {@code http} section. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnClass(RestClient.class)
@ConditionalOnProperty(name = "profiling.http.enabled", havingValue = "true", matchIfMissing = true)
@EnableConfigurationProperties(HttpProperties.class)
public final class HotpathHttpAutoConfiguration {

  HotpathHttpAutoConfiguration() {}

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static HttpCalls hotpathHttpCalls(Recorder recorder) {
    return new HttpCalls(recorder);
  }

  @Bean
  BlockingClients hotpathBlockingClients(HttpCalls calls) {
    return new BlockingClients(calls);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(WebClient.class)
  static final class Reactive {

    private Reactive() {}

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static WebClientBuilders hotpathWebClientBuilders(ObjectProvider<HttpCalls> calls) {
      return new WebClientBuilders(calls::getObject);
    }
  }
}
