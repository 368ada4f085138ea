package com.example.shop.dashboard;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.function.Predicate;
import org.springframework.security.web.csrf.CsrfFilter;
import org.springframework.security.web.csrf.HttpSessionCsrfTokenRepository;

/** What stands before the endpoint: Spring Security's CSRF filter, unless a test says otherwise. */
final class Gate extends HttpFilter {

  private final Filter csrf = new CsrfFilter(new HttpSessionCsrfTokenRepository());
  private volatile Filter filter = csrf;

  void use(Filter other) {
    filter = other;
  }

  void refuse(Predicate<String> methods, int status) {
    use(
        (request, response, chain) -> {
          if (methods.test(((HttpServletRequest) request).getMethod())) {
            ((HttpServletResponse) response).setStatus(status);
          } else {
            chain.doFilter(request, response);
          }
        });
  }

  void restore() {
    use(csrf);
  }

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (request.getRequestURI().contains("/hotpath")) {
      filter.doFilter(request, response, chain);
    } else {
      chain.doFilter(request, response);
    }
  }
}
