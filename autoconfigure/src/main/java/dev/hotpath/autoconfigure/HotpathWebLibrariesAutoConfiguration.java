package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.datarest.DataRestRoutes;
import dev.hotpath.internal.instrument.gateway.MvcGatewayRoutes;
import dev.hotpath.internal.instrument.gateway.ReactiveGatewayRoutes;
import dev.hotpath.internal.instrument.graphql.GraphQlOperations;
import dev.hotpath.internal.instrument.jersey.JerseyRoutes;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.route.FilterPaths;
import dev.hotpath.internal.instrument.route.RouteNamer;
import dev.hotpath.internal.instrument.route.Routes;
import dev.hotpath.internal.instrument.security.LoginPaths;
import org.glassfish.jersey.server.ResourceConfig;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;

/** Names the requests that reach no annotated controller. */
@AutoConfiguration(after = HotpathRoutesAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnWebApplication
@ConditionalOnBean(Routes.class)
public final class HotpathWebLibrariesAutoConfiguration {

  private static final String SECURITY = "org.springframework.security.web.SecurityFilterChain";

  HotpathWebLibrariesAutoConfiguration() {}

  @Bean
  @ConditionalOnClass(name = DataRestRoutes.MAPPING)
  RouteNamer hotpathDataRestRoutes() {
    return new DataRestRoutes();
  }

  @Bean
  @ConditionalOnClass(name = ReactiveGatewayRoutes.ROUTE_CLASS)
  RouteNamer hotpathReactiveGatewayRoutes(ApplicationContext context) {
    return new ReactiveGatewayRoutes(context.getClassLoader());
  }

  @Bean
  @ConditionalOnClass(name = SECURITY)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  FilterPaths hotpathServletLoginPaths(ApplicationContext context) {
    return new FilterPaths(() -> LoginPaths.ofServletChains(context));
  }

  @Bean
  @ConditionalOnClass(name = SECURITY)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  FilterPaths hotpathReactiveLoginPaths(ApplicationContext context) {
    return new FilterPaths(() -> LoginPaths.ofReactiveChains(context));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.cloud.gateway.server.mvc.common.MvcUtils")
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static final class MvcGateway {

    @Bean
    MvcGatewayRoutes hotpathMvcGatewayRoutes(Routes routes) {
      return new MvcGatewayRoutes(routes);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(ResourceConfig.class)
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static final class Jersey extends EarlyConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    JerseyRoutes hotpathJerseyRoutes() {
      return new JerseyRoutes(
          () -> bean("hotpathRoutes", Routes.class),
          recorder().warnings(),
          environment().getProperty("spring.jersey.application-path"));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.graphql.ExecutionGraphQlService")
  static final class GraphQl {

    @Bean
    GraphQlOperations hotpathGraphQlOperations(Roots roots, Environment environment) {
      String older = environment.getProperty("spring.graphql.path", "/graphql");
      return new GraphQlOperations(
          roots, environment.getProperty("spring.graphql.http.path", older));
    }
  }
}
