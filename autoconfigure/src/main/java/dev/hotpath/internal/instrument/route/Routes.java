package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.section.RoutesSection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Names and ends the roots that are HTTP requests. */
public final class Routes {
  /** A client can send any word as its method, and must not be able to use up the names. */
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "QUERY");

  final Recorder recorder;

  private final Roots roots;
  private final List<RouteNamer> namers;
  private final List<FilterPaths> filterPaths;

  /** Stands for a request whose handler is not known yet. It never gets a call. */
  private final Operation undecided;

  /** Stands for one of Actuator's requests. */
  private final Operation leftOut;

  private final Operation unmatched;

  /** For the requests that Spring itself routes. */
  public Routes(Roots roots) {
    this(roots, List.of(), List.of());
  }

  public Routes(Roots roots, List<RouteNamer> namers, List<FilterPaths> filterPaths) {
    this.namers = namers;
    this.filterPaths = filterPaths;
    this.roots = roots;
    this.recorder = roots.recorder();
    this.undecided = roots.declared("<filters>");
    this.leftOut = roots.declared("<actuator>");
    this.unmatched = roots.declared("<unmatched>");
  }

  /** Opens a request before its route is known, so that the filters' time counts. */
  @Nullable RootCall enter() {
    return roots.enter(undecided);
  }

  boolean isRouted(RootCall request) {
    return request.operation() != undecided;
  }

  /** The request that the current thread works for, if any. */
  public @Nullable RootCall current() {
    return RootCall.of(recorder.stack());
  }

  /** The template that a library gives the request, or else the one in Spring's attribute. */
  @Nullable Object templateOf(
      Function<String, @Nullable Object> attributes, String springsAttribute) {
    for (RouteNamer namer : namers) {
      String template = namer.template(attributes);
      if (template != null) {
        return template;
      }
    }
    return attributes.apply(springsAttribute);
  }

  /** Names a request that reached no handler, if a filter is known to answer its path. */
  void routeByPath(RootCall request, String method, String path) {
    for (FilterPaths paths : filterPaths) {
      String pattern = paths.patternOf(path);
      if (pattern != null) {
        route(request, method, pattern);
        return;
      }
    }
  }

  /** The template must come from the application, or from {@link PathTemplates}. */
  public void route(RootCall request, String method, Object template) {
    String path = template.toString();
    request.rename(roots.named(nameOf(method) + " " + (path.isEmpty() ? "/" : path)));
  }

  static String nameOf(String method) {
    return METHODS.contains(method) ? method : "OTHER";
  }

  void leaveOut(RootCall request) {
    request.rename(leftOut);
    request.ignore();
  }

  /** Ends the request, once. The status is the response's, or 0 where there is none. */
  void end(RootCall request, int status, boolean cancelled) {
    if (!isRouted(request)) {
      request.rename(unmatched);
    }
    if (status / 100 == 4) {
      request.end(cancelled, null, RoutesSection.STATUS_4XX);
    } else if (status >= 500) {
      String error = Objects.requireNonNullElse(request.error(), "HTTP " + status);
      request.end(cancelled, error, RoutesSection.STATUS_5XX);
    } else {
      request.end(cancelled, request.error(), null);
    }
  }
}
