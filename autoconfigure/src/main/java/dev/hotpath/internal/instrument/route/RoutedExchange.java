package dev.hotpath.internal.instrument.route;

import java.util.Map;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.reactive.resource.ResourceWebHandler;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.ServerWebExchangeDecorator;
import org.springframework.web.util.DisconnectedClientHelper;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Names and ends a WebFlux request. WebFlux has no interceptors, but it reads the attributes again
 * between choosing a handler and calling it, and that is when the route is taken from them.
 */
final class RoutedExchange extends ServerWebExchangeDecorator {

  private final ServedRequest served;
  private final ServerHttpRequest request;

  RoutedExchange(ServerWebExchange exchange, ServedRequest served) {
    super(exchange);
    this.served = served;
    ServerHttpRequest plain = exchange.getRequest();
    this.request =
        HttpMethod.GET.equals(plain.getMethod()) ? plain : new VisitedBody(plain, served);
  }

  @Override
  public ServerHttpRequest getRequest() {
    return request;
  }

  @Override
  public Map<String, Object> getAttributes() {
    Map<String, Object> attributes = super.getAttributes();
    if (!served.isRouted()) {
      route(attributes, false);
    }
    return attributes;
  }

  /** Exception handlers run after the filters, so the status is known only when it is sent. */
  void fail(Throwable cause) {
    served.fail(cause);
    if (getResponse().isCommitted()
        && DisconnectedClientHelper.isClientDisconnectedException(cause)) {
      served.end(0, true);
    } else if (getResponse().isCommitted()) {
      end();
    } else {
      getResponse().beforeCommit(() -> Mono.fromRunnable(this::end));
    }
  }

  void end() {
    HttpStatusCode code = getResponse().getStatusCode();
    int status = code == null ? 200 : code.value();
    if (!served.isRouted()) {
      route(super.getAttributes(), status != 404 && status != 405);
    }
    served.end(status, false);
  }

  /** The handler of static files takes every path, so it counts only once it has found one. */
  private void route(Map<String, Object> attributes, boolean found) {
    Object template = attributes.get(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
    if (template == null) {
      return;
    }
    Object handler = attributes.get(HandlerMapping.BEST_MATCHING_HANDLER_ATTRIBUTE);
    if (ActuatorRequests.isHandler(handler)) {
      served.leaveOut();
    } else if (found || !(handler instanceof ResourceWebHandler)) {
      served.routeTo(served.routes.route(request.getMethod().name(), template));
    }
  }

  /** A handler that takes the body is called when that arrives, outside the subscription. */
  private static final class VisitedBody extends ServerHttpRequestDecorator {

    private final ServedRequest served;

    VisitedBody(ServerHttpRequest request, ServedRequest served) {
      super(request);
      this.served = served;
    }

    @Override
    public Flux<DataBuffer> getBody() {
      return super.getBody().transform(VisitingSubscriber.operator(served, served.frame));
    }
  }
}
