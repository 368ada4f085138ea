package dev.hotpath.internal.present.endpoint;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.filter.RequestContextFilter;

/**
 * Lets {@link ServletHeaders} reach the response. Where Actuator sets Jersey up by itself, as on a
 * management port, nothing else binds a request to its thread.
 */
public final class EndpointRequestFilter implements Filter {

  private final Filter binding = new RequestContextFilter();
  private final Supplier<Optional<String>> endpointPath;

  /** The path is looked up late, because finding it creates every endpoint. */
  public EndpointRequestFilter(Supplier<Optional<String>> endpointPath) {
    this.endpointPath = SingletonSupplier.of(endpointPath);
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    // Jersey's application path may stand before the endpoint's.
    if (request instanceof HttpServletRequest http
        && endpointPath.get().filter(http.getRequestURI()::contains).isPresent()) {
      binding.doFilter(request, response, chain);
    } else {
      chain.doFilter(request, response);
    }
  }
}
