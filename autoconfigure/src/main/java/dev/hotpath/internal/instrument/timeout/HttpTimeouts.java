package dev.hotpath.internal.instrument.timeout;

import static dev.hotpath.internal.instrument.timeout.CallTimeout.shortest;
import static dev.hotpath.internal.instrument.timeout.ClientFields.MOST_LAYERS;
import static dev.hotpath.internal.instrument.timeout.ClientFields.delegateOf;
import static dev.hotpath.internal.instrument.timeout.ClientFields.field;
import static dev.hotpath.internal.instrument.timeout.ClientFields.getter;
import static dev.hotpath.internal.instrument.timeout.ClientFields.hasField;
import static dev.hotpath.internal.instrument.timeout.ClientFields.isFrom;
import static dev.hotpath.internal.instrument.timeout.ClientFields.required;

import java.net.URLConnection;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootVersion;

/**
 * Finds the read time-out of a request. It follows only Spring's own classes, because one of the
 * application's may set another for each request.
 */
final class HttpTimeouts {

  private static final boolean BOOT_3 = SpringBootVersion.getVersion().startsWith("3.");

  private static final String BOOT_4_PROPERTY = "spring.http.clients.read-timeout";
  private static final String FACTORY =
      "Set %s, or call setReadTimeout on a request factory of your own."
          .formatted(BOOT_3 ? "spring.http.client.read-timeout" : BOOT_4_PROPERTY);

  private static final String CONNECTOR =
      "Set %s, or on a connector of your own, "
          .formatted(BOOT_3 ? "spring.http.reactiveclient.read-timeout" : BOOT_4_PROPERTY);

  private static final String FEIGN =
      "Set spring.cloud.openfeign.client.config.default.read-timeout, or that of this client's name.";

  private static final Set<String> DELEGATES =
      Set.of(
          "org.springframework.http.client.ClientHttpRequest",
          "org.springframework.http.client.ClientHttpRequestFactory",
          "org.springframework.http.client.reactive.ClientHttpConnector",
          "org.springframework.web.reactive.function.client.ExchangeFunction");

  private HttpTimeouts() {}

  /** The sender is a request, a WebClient's exchange function, or Feign's options. */
  static @Nullable CallTimeout of(@Nullable Object sender) {
    if (sender != null && isFrom(sender, "feign.Request$Options")) {
      return shortest(FEIGN, getter(sender, "readTimeoutMillis"));
    }
    Object layer = sender;
    for (int i = 0;
        i < MOST_LAYERS && layer != null && isFrom(layer, "org.springframework.");
        i++) {
      Object delegate = delegateOf(layer, type -> DELEGATES.contains(type.getName()));
      if (delegate == null) {
        return ofInnermost(layer);
      }
      layer = delegate;
    }
    return null;
  }

  /** A request with interceptors has only a factory, because each attempt is made anew. */
  private static @Nullable CallTimeout ofInnermost(Object it) {
    return switch (it.getClass().getSimpleName()) {
      case "JdkClientHttpRequest" -> ofJdk(it, "timeout", FACTORY);
      case "JdkClientHttpRequestFactory" -> ofJdk(it, "readTimeout", FACTORY);
      case "JdkClientHttpConnector" -> ofJdk(it, "readTimeout", CONNECTOR + "call setReadTimeout.");
      case "SimpleClientHttpRequest" ->
          ofUrlConnection(((URLConnection) required(it, "connection")).getReadTimeout());
      case "SimpleClientHttpRequestFactory", "SimpleClientHttpsRequestFactory" ->
          ofUrlConnection(required(it, "readTimeout"));
      case "ReactorClientHttpRequest", "ReactorClientHttpRequestFactory" ->
          ofReactorNetty(it, FACTORY);
      case "ReactorClientHttpConnector" ->
          ofReactorNetty(it, CONNECTOR + "responseTimeout on its HttpClient.");
      case "JettyClientHttpRequest" ->
          ofJetty(required(it, "request", "client"), field(it, "readTimeout"), FACTORY);
      case "JettyClientHttpRequestFactory" ->
          ofJetty(required(it, "httpClient"), field(it, "readTimeout"), FACTORY);
      case "JettyClientHttpConnector" -> ofJettyConnector(required(it, "httpClient"));
      case "HttpComponentsClientHttpRequest" -> ApacheTimeouts.ofRequest(it, FACTORY);
      case "HttpComponentsClientHttpRequestFactory" -> ApacheTimeouts.ofFactory(it, FACTORY);
      case "HttpComponentsClientHttpConnector" ->
          ApacheTimeouts.ofConnector(it, CONNECTOR + "setResponseTimeout in its RequestConfig.");
      default -> null;
    };
  }

  private static @Nullable CallTimeout ofJdk(Object owner, String limit, String remedy) {
    CallTimeout timeout = shortest(remedy, field(owner, limit));
    return isFrom(field(owner, "httpClient"), "jdk.") ? timeout : timeout.unlessNone();
  }

  private static @Nullable CallTimeout ofUrlConnection(Object millis) {
    CallTimeout timeout = shortest(FACTORY, millis);
    return System.getProperty("sun.net.client.defaultReadTimeout") == null
        ? timeout
        : timeout.unlessNone();
  }

  private static @Nullable CallTimeout ofReactorNetty(Object owner, String remedy) {
    Object config = getter(required(owner, "httpClient"), "configuration");
    // These can set the time-out of each request.
    if (field(config, "deferredConf") != null || field(config, "doOnRequest") != null) {
      return null;
    }
    Object exchange = hasField(owner, "exchangeTimeout") ? field(owner, "exchangeTimeout") : null;
    CallTimeout timeout = shortest(remedy, field(config, "responseTimeout"), exchange);
    // These can add a handler such as Netty's ReadTimeoutHandler.
    boolean customized =
        Stream.of("doOnConnected", "doAfterRequest", "connector")
                .anyMatch(name -> field(config, name) != null)
            || !isFrom(field(config, "doOnChannelInit"), "reactor.netty.ReactorNetty$$Lambda")
            || !isFrom(field(config, "observer"), "reactor.netty.ReactorNetty$$Lambda");
    return customized ? timeout.unlessNone() : timeout;
  }

  /** Boot's subclass of the client gives each request its time-out. */
  private static @Nullable CallTimeout ofJettyConnector(Object client) {
    Object limit = null;
    if (isFrom(client, "org.springframework.boot.")) {
      limit =
          field(hasField(client, "settings") ? field(client, "settings") : client, "readTimeout");
    }
    return ofJetty(client, limit, CONNECTOR + "setIdleTimeout on its HttpClient.");
  }

  private static @Nullable CallTimeout ofJetty(
      Object client, @Nullable Object limit, String remedy) {
    return isFrom(client, "org.eclipse.jetty.") || isFrom(client, "org.springframework.boot.")
        ? shortest(remedy, limit, getter(client, "getIdleTimeout"))
        : null;
  }
}
