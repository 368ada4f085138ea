package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.present.format.Format;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Adds a format's headers under WebFlux, where an operation cannot reach its response. */
public final class ReactiveHeaders implements WebFilter {

  private final Supplier<Optional<String>> endpointPath;
  private final Environment environment;

  /** The path is looked up late, because finding it creates every endpoint. */
  public ReactiveHeaders(Supplier<Optional<String>> endpointPath, Environment environment) {
    this.endpointPath = SingletonSupplier.of(endpointPath);
    this.environment = environment;
  }

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    String path = exchange.getRequest().getPath().pathWithinApplication().value();
    if (endpointPath.get().filter(root -> isAtOrBelow(root, path)).isPresent()
        && isOnManagementPort(exchange)) {
      ServerHttpResponse response = exchange.getResponse();
      response.beforeCommit(() -> Mono.fromRunnable(() -> addTo(response)));
      return CsrfHeaders.Reactive.add(exchange).then(Mono.defer(() -> chain.filter(exchange)));
    }
    return chain.filter(exchange);
  }

  /** With a management port of its own, the same path may be the application's. */
  private boolean isOnManagementPort(ServerWebExchange exchange) {
    Integer port = environment.getProperty("local.management.port", Integer.class);
    InetSocketAddress local = exchange.getRequest().getLocalAddress();
    return port == null || local == null || local.getPort() == port;
  }

  private static boolean isAtOrBelow(String root, String path) {
    return path.startsWith(root)
        && (path.length() == root.length() || path.charAt(root.length()) == '/');
  }

  private static void addTo(ServerHttpResponse response) {
    MediaType type = response.getHeaders().getContentType();
    Format format =
        Stream.of(Format.values())
            .filter(known -> MediaType.parseMediaType(known.mediaType()).equalsTypeAndSubtype(type))
            .findFirst()
            .orElse(Format.JSON);
    format.headers().forEach(response.getHeaders()::set);
    if (HttpStatus.SERVICE_UNAVAILABLE.equals(response.getStatusCode())) {
      HotpathWebExtension.BUSY_HEADERS.forEach(response.getHeaders()::set);
    }
  }
}
