package dev.hotpath.autoconfigure;

import dev.hotpath.internal.present.endpoint.AnyCaseParameters;
import dev.hotpath.internal.present.endpoint.AttachListener;
import dev.hotpath.internal.present.endpoint.ExposureHint;
import dev.hotpath.internal.present.endpoint.HotpathEndpoint;
import dev.hotpath.internal.present.endpoint.HotpathJmxExtension;
import dev.hotpath.internal.present.endpoint.HotpathWebExtension;
import dev.hotpath.internal.present.endpoint.ReactiveHeaders;
import dev.hotpath.internal.present.endpoint.ServletHeaders;
import dev.hotpath.internal.present.snapshot.history.LiveHistory;
import dev.hotpath.internal.report.LiveProfile;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.PropertiesEndpointAccessResolver;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.EndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** The Actuator endpoint, wherever Actuator's rules expose it, and for attaching. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
public final class HotpathEndpointAutoConfiguration {

  HotpathEndpointAutoConfiguration() {}

  @Bean
  @ConditionalOnAvailableEndpoint
  HotpathEndpoint hotpathEndpoint(
      LiveProfile profile,
      ObjectProvider<LiveHistory> history,
      ProfilingProperties properties,
      Environment environment) {
    Duration timeToLive =
        Binder.get(environment)
            .bind("management.endpoint.hotpath.cache.time-to-live", Duration.class)
            .orElseGet(() -> Duration.ZERO);
    return new HotpathEndpoint(
        profile, history.getIfAvailable(), properties.parsedPercentiles(), timeToLive);
  }

  /** It needs no exposure, so it cannot use the endpoint bean, which may be absent. */
  @Bean
  AttachListener hotpathAttachListener(
      LiveProfile profile,
      ObjectProvider<LiveHistory> history,
      ProfilingProperties properties,
      ObjectProvider<EndpointAccessResolver> resolver,
      Environment environment) {
    return new AttachListener(
        new HotpathEndpoint(
            profile, history.getIfAvailable(), properties.parsedPercentiles(), Duration.ZERO),
        resolver
            .getIfUnique(() -> new PropertiesEndpointAccessResolver(environment))
            .accessFor(EndpointId.of(HotpathEndpoint.ID), Access.UNRESTRICTED));
  }

  @Bean
  @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.JMX)
  HotpathJmxExtension hotpathJmxExtension(HotpathEndpoint endpoint) {
    return new HotpathJmxExtension(endpoint);
  }

  @Bean
  @ConditionalOnAvailableEndpoint(endpoint = HotpathEndpoint.class, exposure = EndpointExposure.WEB)
  AnyCaseParameters hotpathAnyCaseParameters() {
    return new AnyCaseParameters();
  }

  @Bean
  @ConditionalOnWebApplication
  @ConditionalOnMissingBean(HotpathWebExtension.class)
  ExposureHint hotpathExposureHint(Environment environment) {
    return new ExposureHint(new PropertiesEndpointAccessResolver(environment));
  }

  static Supplier<Optional<String>> endpointPath(ObjectProvider<PathMappedEndpoints> endpoints) {
    EndpointId id = EndpointId.of(HotpathEndpoint.ID);
    return () -> Optional.ofNullable(endpoints.getIfUnique()).map(paths -> paths.getPath(id));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnProfiling
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  @ConditionalOnAvailableEndpoint(endpoint = HotpathEndpoint.class, exposure = EndpointExposure.WEB)
  static final class OnServlets {

    @Bean
    HotpathWebExtension hotpathWebExtension(HotpathEndpoint endpoint) {
      return new HotpathWebExtension(endpoint, ServletHeaders::add);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnProfiling
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  @ConditionalOnAvailableEndpoint(endpoint = HotpathEndpoint.class, exposure = EndpointExposure.WEB)
  static final class OnWebFlux {

    @Bean
    HotpathWebExtension hotpathWebExtension(HotpathEndpoint endpoint) {
      return new HotpathWebExtension(endpoint, headers -> {});
    }

    @Bean
    ReactiveHeaders hotpathResponseHeaders(
        ObjectProvider<PathMappedEndpoints> endpoints, Environment environment) {
      return new ReactiveHeaders(endpointPath(endpoints), environment);
    }
  }
}
