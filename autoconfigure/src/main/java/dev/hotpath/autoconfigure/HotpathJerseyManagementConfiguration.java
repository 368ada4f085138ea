package dev.hotpath.autoconfigure;

import dev.hotpath.internal.present.endpoint.EndpointRequestFilter;
import dev.hotpath.internal.present.endpoint.HotpathWebExtension;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.web.ManagementContextConfiguration;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;

/** The endpoint's headers where Jersey serves it, on the application's port or on another. */
@ManagementContextConfiguration(proxyBeanMethods = false)
@ConditionalOnProfiling
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(name = "org.glassfish.jersey.server.ResourceConfig")
@ConditionalOnMissingClass("org.springframework.web.servlet.DispatcherServlet")
@ConditionalOnBean(HotpathWebExtension.class)
final class HotpathJerseyManagementConfiguration {

  @Bean
  EndpointRequestFilter hotpathEndpointRequestFilter(ObjectProvider<PathMappedEndpoints> paths) {
    return new EndpointRequestFilter(HotpathEndpointAutoConfiguration.endpointPath(paths));
  }
}
