package dev.hotpath.benchmark;

import dev.hotpath.internal.instrument.capture.Captures;
import dev.hotpath.internal.instrument.root.RepeatedCalls;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.instrument.route.ActuatorRequests;
import dev.hotpath.internal.instrument.route.RouteFilter;
import dev.hotpath.internal.instrument.route.RouteInterceptor;
import dev.hotpath.internal.instrument.route.RouteWebFilter;
import dev.hotpath.internal.instrument.route.Routes;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.section.Sections;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.server.MockServerWebExchange;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * All that the profiler does for a request, around a handler that only does what Spring's
 * dispatcher does for it. A real server's own time would drown the difference.
 */
@State(Scope.Thread)
public class RouteBenchmark {

  private static final String TEMPLATE = "/orders/{id}";
  private static final String MVC_PATTERN =
      org.springframework.web.servlet.HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE;

  private final MockHttpServletRequest request = new MockHttpServletRequest("GET", "/orders/7");
  private final MockHttpServletResponse response = new MockHttpServletResponse();
  private final ServerWebExchange exchange =
      MockServerWebExchange.from(MockServerHttpRequest.get("/orders/7"));
  private RouteFilter filter;
  private RouteInterceptor interceptor;
  private RouteWebFilter webFilter;

  @Setup
  public void start() {
    Recorder recorder = Profilers.recorder(false, false);
    Roots roots =
        new Roots(recorder, new RepeatedCalls(recorder, 10), List.of(Sections.SQL, Sections.HTTP));
    // As in an application, each request asks whether it is to be captured.
    new Captures(roots, false, Stream::empty);
    Routes routes = new Routes(roots);
    ActuatorRequests actuator =
        new ActuatorRequests(() -> List.of("/actuator/health", "/actuator/hotpath"));
    filter = new RouteFilter(routes, actuator);
    interceptor = new RouteInterceptor(routes);
    webFilter = new RouteWebFilter(routes, actuator, new GenericApplicationContext());
    request.setServletPath("/orders/7");
  }

  @Benchmark
  public void mvcBare() {
    dispatch();
  }

  @Benchmark
  public void mvcMeasured() throws IOException, ServletException {
    filter.doFilter(
        request,
        response,
        (in, out) -> {
          dispatch();
          interceptor.preHandle(request, response, this);
        });
  }

  @Benchmark
  public Object webFluxBare() {
    return dispatch(exchange).subscribe();
  }

  @Benchmark
  public Object webFluxMeasured() {
    return webFilter.filter(exchange, RouteBenchmark::dispatch).subscribe();
  }

  private void dispatch() {
    request.clearAttributes();
    request.setAttribute(MVC_PATTERN, TEMPLATE);
    WebAsyncUtils.getAsyncManager(request);
  }

  private static Mono<Void> dispatch(ServerWebExchange exchange) {
    return Mono.fromRunnable(
        () -> {
          exchange.getAttributes().put(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE, TEMPLATE);
          exchange.getAttributes().remove(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
        });
  }
}
