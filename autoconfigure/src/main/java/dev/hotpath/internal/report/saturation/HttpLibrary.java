package dev.hotpath.internal.report.saturation;

/** The HTTP clients that limit their connections to a host. */
public enum HttpLibrary {
  APACHE(
      "Apache HttpClient",
      "Raise setMaxConnPerRoute on the client's PoolingHttpClientConnectionManagerBuilder, and"
          + " setMaxConnTotal with it, which limits all hosts together. For Feign, they are"
          + " spring.cloud.openfeign.httpclient.max-connections-per-route and max-connections."),
  REACTOR_NETTY(
      "Reactor Netty",
      "Raise maxConnections on the ConnectionProvider that the HttpClient is created with. For the"
          + " provider that clients share by default, set the system property"
          + " reactor.netty.pool.maxConnections."),
  JETTY("Jetty HttpClient", "Raise setMaxConnectionsPerDestination on Jetty's HttpClient.");

  private final String label;
  private final String remedy;

  HttpLibrary(String label, String remedy) {
    this.label = label;
    this.remedy = remedy;
  }

  /** The id of a row of {@code saturation}. The host is written as in the names of its calls. */
  public String poolName(String host) {
    return label + " to " + host;
  }

  /** How to give a host more connections. */
  public String remedy() {
    return remedy;
  }
}
