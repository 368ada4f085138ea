package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.instrument.root.CallScope;
import dev.hotpath.internal.instrument.root.RootCall;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.EOFException;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.web.util.DisconnectedClientHelper;

/** Times servlet requests. {@link RouteInterceptor} names them once their handler is known. */
public final class RouteFilter extends HttpFilter {

  // These are spelled out because an application with Jersey may not have Spring MVC's classes.
  static final String TEMPLATE =
      "org.springframework.web.servlet.HandlerMapping.bestMatchingPattern";
  private static final String HANDLED =
      "org.springframework.web.servlet.DispatcherServlet.EXCEPTION";

  private static final String ATTRIBUTE = RootCall.class.getName();
  private static final String CLIENT_LEFT = ATTRIBUTE + ".clientLeft";

  private final Routes routes;
  private final ActuatorRequests actuator;

  public RouteFilter(Routes routes, ActuatorRequests actuator) {
    this.routes = routes;
    this.actuator = actuator;
  }

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (request.getDispatcherType() == DispatcherType.ASYNC) {
      resume(request, response, chain);
      return;
    }
    String path = Objects.requireNonNullElse(request.getPathInfo(), request.getServletPath());
    boolean leftOut =
        actuator.hasPath(path) || ActuatorRequests.isSearchForEndpoint(path, request::getHeader);
    RootCall served = leftOut ? null : routes.enter();
    if (served == null) {
      chain.doFilter(request, response);
      return;
    }

    boolean threw = true;
    try {
      proceed(served, request, response, chain);
      threw = false;
    } finally {

      boolean async = request.isAsyncStarted();
      if (async) {
        // Even if it ends here: another thread may hold its frame, which must not be reused.
        served.detach().streamsWhen(() -> isCommitted(response));
      }
      if (async && !threw) {
        request.setAttribute(ATTRIBUTE, served);
        request.getAsyncContext().addListener(new Completion(served, request, response));
      } else {
        end(served, request, response, threw);
      }
    }
  }

  /** The dispatch that writes an asynchronous result. */
  private static void resume(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (request.getAttribute(ATTRIBUTE) instanceof RootCall served) {
      try (CallScope scope = served.context().makeCurrent()) {
        proceed(served, request, response, chain);
      }
    } else {
      chain.doFilter(request, response);
    }
  }

  private static void proceed(
      RootCall served, HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    try {
      chain.doFilter(request, response);
    } catch (Throwable thrown) {
      served.fail(unwrapped(thrown));
      if (response.isCommitted() && isDisconnect(thrown)) {
        request.setAttribute(CLIENT_LEFT, true);
      }
      throw thrown;
    }
  }

  /** Another thread asks, and the container may have recycled the response by then. */
  private static boolean isCommitted(HttpServletResponse response) {
    try {
      return response.isCommitted();
    } catch (RuntimeException recycled) {
      return true;
    }
  }

  private static @Nullable Throwable unwrapped(@Nullable Throwable thrown) {
    return thrown instanceof ServletException && thrown.getCause() != null
        ? thrown.getCause()
        : thrown;
  }

  private void end(
      RootCall served, HttpServletRequest request, HttpServletResponse response, boolean threw) {
    // The container turns an exception into a 500 only after the filters.
    int status = threw && !response.isCommitted() ? 500 : response.getStatus();
    if (status >= 500 && request.getAttribute(HANDLED) instanceof Throwable handled) {
      served.fail(handled);
    }
    if (!routes.isRouted(served) && status != 404 && status != 405) {
      Object template = request.getAttribute(TEMPLATE);
      if (template != null) {
        routes.route(served, request.getMethod(), template);
      } else {
        String path = request.getServletPath() + Objects.toString(request.getPathInfo(), "");
        routes.routeByPath(served, request.getMethod(), path);
      }
    }
    boolean cancelled = response.isCommitted() && hasClientLeft(request);
    routes.end(served, cancelled ? 0 : status, cancelled);
  }

  /**
   * A failed write is thrown, or handled by Spring MVC, or caught by the application. In the last
   * case Tomcat still leaves it in the attribute for errors.
   */
  private static boolean hasClientLeft(HttpServletRequest request) {
    return request.getAttribute(CLIENT_LEFT) != null
        || isDisconnect(request.getAttribute(HANDLED))
        || isDisconnect(request.getAttribute(RequestDispatcher.ERROR_EXCEPTION));
  }

  /** Spring also takes a plain EOFException for one, which a truncated file throws too. */
  private static boolean isDisconnect(@Nullable Object thrown) {
    return thrown instanceof Throwable cause
        && DisconnectedClientHelper.isClientDisconnectedException(cause)
        && NestedExceptionUtils.getMostSpecificCause(cause).getClass() != EOFException.class;
  }

  private final class Completion implements AsyncListener {
    private final RootCall served;
    private final HttpServletRequest request;
    private final HttpServletResponse response;

    Completion(RootCall served, HttpServletRequest request, HttpServletResponse response) {
      this.served = served;
      this.request = request;
      this.response = response;
    }

    @Override
    public void onStartAsync(AsyncEvent event) {
      event.getAsyncContext().addListener(this);
    }

    @Override
    public void onTimeout(AsyncEvent event) {
      // The application chooses the answer, and completion follows.
    }

    @Override
    public void onError(AsyncEvent event) {
      Throwable cause = unwrapped(event.getThrowable());
      if (cause != null && DisconnectedClientHelper.isClientDisconnectedException(cause)) {
        routes.end(served, 0, true);
      } else {
        served.fail(cause);
      }
    }

    @Override
    public void onComplete(AsyncEvent event) {
      end(served, request, response, false);
    }
  }
}
