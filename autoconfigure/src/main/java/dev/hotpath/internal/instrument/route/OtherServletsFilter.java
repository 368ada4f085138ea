package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.route.PathTemplates.ServletPath;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRegistration;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletMapping;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.MappingMatch;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * Names the requests of servlets that publish no template. It is the last filter, so it never sees
 * what Spring Security or another filter turns away.
 */
public final class OtherServletsFilter extends HttpFilter {

  /** These have templates of their own, and a path that fits none of them has no handler. */
  private static final Set<String> WITH_TEMPLATES =
      Set.of(
          "org.springframework.web.servlet.DispatcherServlet",
          "org.glassfish.jersey.servlet.ServletContainer");

  private final Routes routes;
  private final PathTemplates templates = new PathTemplates();
  private final Map<String, Boolean> needsNames = new ConcurrentHashMap<>();

  public OtherServletsFilter(Routes routes) {
    this.routes = routes;
  }

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    HttpServletMapping mapping = request.getHttpServletMapping();
    RootCall served = isOtherServlet(mapping, request) ? routes.current() : null;
    if (served == null || routes.isRouted(served)) {
      chain.doFilter(request, response);
      return;
    }
    Naming naming =
        new Naming(served, Routes.nameOf(request.getMethod()), pathOf(mapping, request), response);
    chain.doFilter(request, response);
    if (request.isAsyncStarted()) {
      request.getAsyncContext().addListener(naming);
    } else {
      naming.learn();
    }
  }

  private boolean isOtherServlet(@Nullable HttpServletMapping mapping, HttpServletRequest request) {
    String servlet = mapping == null ? null : mapping.getServletName();
    if (servlet == null) {
      return false;
    }
    Boolean known = needsNames.get(servlet);
    return known != null
        ? known
        : needsNames.computeIfAbsent(
            servlet, name -> lacksTemplates(name, request.getServletContext()));
  }

  private static boolean lacksTemplates(String servlet, ServletContext context) {
    try {
      ServletRegistration registration = context.getServletRegistration(servlet);
      if (registration == null || registration.getClassName() == null) {
        return false;
      }
      Class<?> type = ClassUtils.forName(registration.getClassName(), context.getClassLoader());
      while (type != null && !WITH_TEMPLATES.contains(type.getName())) {
        type = type.getSuperclass();
      }
      return type == null;
    } catch (ClassNotFoundException | LinkageError | RuntimeException unknown) {
      return false;
    }
  }

  private static ServletPath pathOf(HttpServletMapping mapping, HttpServletRequest request) {
    String pattern = mapping.getPattern();
    String path = request.getServletPath() + Objects.toString(request.getPathInfo(), "");
    MappingMatch match = mapping.getMappingMatch();
    if (match == MappingMatch.EXACT) {
      return new ServletPath(pattern, "", "");
    }
    // The fixed parts are taken from the mapping, since another filter may have changed the path.
    if (match == MappingMatch.PATH && pattern.endsWith("/*")) {
      String prefix = pattern.substring(0, pattern.length() - 2);
      return new ServletPath(
          prefix, path.startsWith(prefix) ? path.substring(prefix.length()) : path, "");
    }
    if (match == MappingMatch.EXTENSION && path.endsWith(pattern.substring(1))) {
      String suffix = pattern.substring(1);
      return new ServletPath("", path.substring(0, path.length() - suffix.length()), suffix);
    }
    return new ServletPath("", path, "");
  }

  /** One request. If its name is known, it gets that at once, so that its calls lie under it. */
  private final class Naming implements AsyncListener {
    private final RootCall served;
    private final String method;
    private final PathTemplates.Request request;
    private final HttpServletResponse response;
    private final boolean named;

    Naming(RootCall served, String method, ServletPath path, HttpServletResponse response) {
      this.served = served;
      this.method = method;
      this.request = templates.of(method, path);
      this.response = response;
      String template = request.find();
      this.named = template != null;
      if (template != null) {
        routes.route(served, method, template);
      }
    }

    /** A servlet that forwards to Spring's has got that one's template meanwhile. */
    void learn() {
      if (response.getStatus() / 100 == 2 && (named || !routes.isRouted(served))) {
        String template = request.learn();
        if (template != null && !named) {
          routes.route(served, method, template);
        }
      }
    }

    @Override
    public void onComplete(AsyncEvent event) {
      if (served.durationNs() < 0 && served.error() == null) {
        learn();
      }
    }

    @Override
    public void onStartAsync(AsyncEvent event) {
      event.getAsyncContext().addListener(this);
    }

    @Override
    public void onTimeout(AsyncEvent event) {
      // Completion follows.
    }

    @Override
    public void onError(AsyncEvent event) {
      // Completion follows.
    }
  }
}
