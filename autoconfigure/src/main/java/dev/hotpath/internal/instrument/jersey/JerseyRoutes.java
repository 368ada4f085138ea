package dev.hotpath.internal.instrument.jersey;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.route.Routes;
import dev.hotpath.internal.record.read.Warnings;
import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import java.util.List;
import java.util.function.Supplier;
import org.glassfish.jersey.server.ExtendedUriInfo;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.uri.UriTemplate;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.StringUtils;

/** Registers a request filter with each Jersey application, which names the request. */
public final class JerseyRoutes extends BeanHook<ResourceConfig> {

  private final Supplier<Routes> routes;
  private final @Nullable String configuredPath;

  /** The path is that of {@code spring.jersey.application-path}, which wins over the annotation. */
  public JerseyRoutes(Supplier<Routes> routes, Warnings warnings, @Nullable String configuredPath) {
    super(
        ResourceConfig.class,
        () -> warnings,
        new NotMeasured(
            "routes-not-named", "The requests of the Jersey application '%s' have no names"));
    this.routes = routes;
    this.configuredPath = configuredPath;
  }

  @Override
  protected void change(ResourceConfig config, String name) {
    if (!config.isRegistered(Naming.class)) {
      // The first of all filters, so that a request that a later one turns away has its name too.
      config.register(new Naming(routes.get(), applicationPath(config)), 1);
    }
  }

  private String applicationPath(ResourceConfig config) {
    ApplicationPath annotation =
        AnnotationUtils.findAnnotation(config.getApplication().getClass(), ApplicationPath.class);
    String annotated = annotation == null ? "" : annotation.value();
    return (StringUtils.hasLength(configuredPath) ? configuredPath : annotated).replace("*", "");
  }

  private record Naming(Routes routes, String applicationPath) implements ContainerRequestFilter {

    @Override
    public void filter(ContainerRequestContext request) {
      RootCall served = routes.current();
      if (served == null || !(request.getUriInfo() instanceof ExtendedUriInfo uri)) {
        return;
      }
      StringBuilder path = new StringBuilder();
      append(path, applicationPath);
      // Jersey lists the innermost template first.
      List<UriTemplate> templates = uri.getMatchedTemplates();
      for (int i = templates.size() - 1; i >= 0; i--) {
        append(path, templates.get(i).getTemplate());
      }
      routes.route(served, request.getMethod(), path);
    }

    private static void append(StringBuilder path, String part) {
      String trimmed =
          StringUtils.trimTrailingCharacter(StringUtils.trimLeadingCharacter(part, '/'), '/');
      if (!trimmed.isEmpty()) {
        path.append('/').append(trimmed);
      }
    }
  }
}
