package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.instrument.root.CallContext;
import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.RootCall;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Mono;

/** Times WebFlux requests, and puts each of them in the Reactor context. */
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
    String path = exchange.getRequest().getPath().pathWithinApplication().value();
    if ((serving != null && serving.getParent() == application)
        || actuator.hasPath(path)
        || ActuatorRequests.isSearchForEndpoint(
            path, name -> exchange.getRequest().getHeaders().getFirst(name))) {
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
    RootCall served = routes.enter();
    if (served == null) {
      Mono.defer(() -> chain.filter(exchange)).subscribe(subscriber);
      return;
    }
    served.detach().streamsWhen(exchange.getResponse()::isCommitted);
    served.eventLoops().requestBegan(served, () -> SocketWait.nanosOf(exchange.getRequest()));
    RoutedExchange routed = new RoutedExchange(exchange, routes, served);
    CallContext context = served.context();
    try (CallScope scope = context.makeCurrent()) {
      Mono.defer(() -> chain.filter(routed))
          .doOnSuccess(nothing -> routed.end())
          .doOnError(routed::fail)
          .doOnCancel(() -> routes.end(served, 0, true))
          .contextWrite(all -> all.put(CallContext.class, context))
          .subscribe(subscriber);
    }
  }
}
