package dev.hotpath.autoconfigure;

import dev.hotpath.internal.instrument.http.HttpCalls;
import dev.hotpath.internal.instrument.manual.RecordingProfiler;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.route.ActuatorRequests;
import dev.hotpath.internal.instrument.route.FilterPaths;
import dev.hotpath.internal.instrument.route.OtherServletsFilter;
import dev.hotpath.internal.instrument.route.RouteFilter;
import dev.hotpath.internal.instrument.route.RouteInterceptor;
import dev.hotpath.internal.instrument.route.RouteNamer;
import dev.hotpath.internal.instrument.route.RouteWebFilter;
import dev.hotpath.internal.instrument.route.Routes;
import dev.hotpath.internal.instrument.route.ScheduledRuns;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import jakarta.servlet.DispatcherType;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.Ordered;
import org.springframework.web.reactive.DispatcherHandler;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.handler.MappedInterceptor;

/** The {@code routes} section and the N+1 warning. */
@AutoConfiguration(after = HotpathAutoConfiguration.class)
@ConditionalOnProfiling
@ConditionalOnProperty(
    name = "profiling.routes.enabled",
    havingValue = "true",
    matchIfMissing = true)
@EnableConfigurationProperties(RoutesProperties.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
public final class HotpathRoutesAutoConfiguration extends EarlyConfiguration {

  HotpathRoutesAutoConfiguration() {}

  /** It is made early, because start-up is a root. */
  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  Roots hotpathRoots() {
    Recorder recorder = recorder();
    ListableBeanFactory beans = factory();
    RoutesProperties properties =
        Binder.get(environment()).bindOrCreate("profiling.routes", RoutesProperties.class);
    List<OutgoingSection> measured = new ArrayList<>();
    if (has(beans, MeasuredDataSources.class) && has(beans, DataSource.class)) {
      measured.add(Sections.SQL);
    }
    if (has(beans, HttpCalls.class)) {
      measured.add(Sections.HTTP);
    }
    return new Roots(recorder, new RepeatedCalls(recorder, properties.repeatThreshold()), measured);
  }

  @Bean
  Routes hotpathRoutes(Roots roots, List<RouteNamer> namers, List<FilterPaths> filterPaths) {
    return new Routes(roots, namers, filterPaths);
  }

  @Bean
  ScheduledRuns hotpathScheduledRuns(Roots roots, RecordingProfiler profiler) {
    return new ScheduledRuns(roots, profiler.flow().watchers().executors()::afterCurrentTask);
  }

  private static boolean has(ListableBeanFactory beans, Class<?> type) {
    return beans.getBeanNamesForType(type, true, false).length > 0;
  }

  private static ActuatorRequests actuatorRequests(ApplicationContext context) {
    return new ActuatorRequests(
        () ->
            ManagementPortType.get(context.getEnvironment()) == ManagementPortType.SAME
                ? context.getBeanProvider(PathMappedEndpoints.class).stream()
                    .flatMap(endpoints -> endpoints.getAllPaths().stream())
                    .toList()
                : List.of());
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static final class Servlet {

    /** Just inside Boot's observation filter, so that a slow request is kept with its trace. */
    @Bean
    FilterRegistrationBean<RouteFilter> hotpathRouteFilter(
        Routes routes, ApplicationContext context) {
      FilterRegistrationBean<RouteFilter> registration =
          new FilterRegistrationBean<>(new RouteFilter(routes, actuatorRequests(context)));
      registration.setDispatcherTypes(DispatcherType.REQUEST, DispatcherType.ASYNC);
      registration.setOrder(Ordered.HIGHEST_PRECEDENCE + 2);
      return registration;
    }

    @Bean
    @ConditionalOnProperty(
        name = "profiling.routes.other-servlets",
        havingValue = "true",
        matchIfMissing = true)
    FilterRegistrationBean<OtherServletsFilter> hotpathOtherServletsFilter(Routes routes) {
      FilterRegistrationBean<OtherServletsFilter> registration =
          new FilterRegistrationBean<>(new OtherServletsFilter(routes));
      registration.setDispatcherTypes(DispatcherType.REQUEST);
      registration.setOrder(Ordered.LOWEST_PRECEDENCE);
      return registration;
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(DispatcherServlet.class)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static final class Mvc {

    /** Every handler mapping finds a bean of this type, whoever configured the mapping. */
    @Bean
    MappedInterceptor hotpathRouteInterceptor(Routes routes) {
      return new MappedInterceptor(null, new RouteInterceptor(routes));
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(DispatcherHandler.class)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  static final class WebFlux {

    @Bean
    RouteWebFilter hotpathRouteWebFilter(Routes routes, ApplicationContext context) {
      return new RouteWebFilter(routes, actuatorRequests(context), context);
    }
  }
}
