package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.capture.Captures;
import dev.hotpath.internal.instrument.capture.DeclaredRoutes;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.sampling.StackSampler;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.pattern.PathPattern;

/** The {@code captures} section. */
@AutoConfiguration(after = HotpathRoutesAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnProperty(
    name = "profiling.routes.enabled",
    havingValue = "true",
    matchIfMissing = true)
@EnableConfigurationProperties(CapturesProperties.class)
public final class HotpathCapturesAutoConfiguration {

  HotpathCapturesAutoConfiguration() {}

  @Bean
  @Lazy(false)
  Captures hotpathCaptures(
      Roots roots,
      CapturesProperties properties,
      ObjectProvider<DeclaredRoutes> routes,
      ObjectProvider<StackSampler> sampler) {
    Captures captures =
        new Captures(
            roots, properties.everyRequest(), () -> routes.stream().flatMap(DeclaredRoutes::names));
    sampler.ifAvailable(running -> running.sampleFor(captures));
    return captures;
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.web.servlet.DispatcherServlet")
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static final class Mvc {

    @Bean
    DeclaredRoutes hotpathDeclaredRoutes(ApplicationContext context) {
      return () ->
          context.getBeanProvider(RequestMappingHandlerMapping.class).stream()
              .flatMap(mapping -> mapping.getHandlerMethods().keySet().stream())
              .flatMap(
                  route ->
                      DeclaredRoutes.namesOf(
                          route.getMethodsCondition().getMethods(), route.getPatternValues()));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.web.reactive.DispatcherHandler")
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  static final class WebFlux {

    @Bean
    DeclaredRoutes hotpathDeclaredRoutes(ApplicationContext context) {
      return () ->
          context
              .getBeanProvider(
                  org.springframework.web.reactive.result.method.annotation
                      .RequestMappingHandlerMapping.class)
              .stream()
              .flatMap(mapping -> mapping.getHandlerMethods().keySet().stream())
              .flatMap(
                  route ->
                      DeclaredRoutes.namesOf(
                          route.getMethodsCondition().getMethods(),
                          route.getPatternsCondition().getPatterns().stream()
                              .map(PathPattern::getPatternString)
                              .toList()));
    }
  }
}
