package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.Frame;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;

/** Times WebFlux requests, and puts each request and its frame in the Reactor context. */
public final class RouteWebFilter implements WebFilter, Ordered {

  private final Routes routes;
  private final ActuatorRequests actuator;
  private final ApplicationContext application;

  public RouteWebFilter(Routes routes, ActuatorRequests actuator, ApplicationContext application) {
    this.routes = routes;
    this.actuator = actuator;
    this.application = application;
  }

  @Override
  public int getOrder() {
    return Ordered.HIGHEST_PRECEDENCE;
  }

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    // A management server on its own port inherits the application's filters.
    ApplicationContext serving = exchange.getApplicationContext();
    if ((serving != null && serving.getParent() == application)
        || actuator.hasPath(exchange.getRequest().getPath().pathWithinApplication().value())) {
      return chain.filter(exchange);
    }
    return new Mono<>() {
      @Override
      public void subscribe(CoreSubscriber<? super Void> subscriber) {
        serve(exchange, chain, subscriber);
      }
    };
  }

  private void serve(
      ServerWebExchange exchange, WebFilterChain chain, CoreSubscriber<? super Void> subscriber) {
    ServedRequest served = routes.begin();
    if (served == null) {
      Mono.defer(() -> chain.filter(exchange)).subscribe(subscriber);
      return;
    }
    RoutedExchange routed = new RoutedExchange(exchange, served);
    try (Visit visit = new Visit(served, served.frame)) {
      Mono.defer(() -> chain.filter(routed))
          .doOnSuccess(nothing -> routed.end())
          .doOnError(routed::fail)
          .doOnCancel(() -> served.end(0, true))
          .contextWrite(all -> all.put(Frame.class, served.frame).put(ServedRequest.class, served))
          .subscribe(subscriber);
    }
  }
}
