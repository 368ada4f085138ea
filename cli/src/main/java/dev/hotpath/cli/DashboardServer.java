package dev.hotpath.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.hotpath.cli.source.Forwarder;
import dev.hotpath.cli.source.Forwarder.Reply;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Offers one endpoint to a browser on this machine. Whoever reaches it acts with the user's
 * credentials, and other users and web pages can reach loopback too. So it answers only under a
 * secret path, and only to a Host that no DNS record can point at it.
 */
final class DashboardServer implements AutoCloseable {

  private static final String LOOPBACK = "127.0.0.1";

  /** Any port is allowed, because an SSH tunnel may have its own. */
  private static final Pattern LOCAL_HOST =
      Pattern.compile("(?i)(127\\.0\\.0\\.1|localhost|\\[::1])(:[0-9]{1,5})?");

  /** A section's name is all that may follow the secret, so no other path can be reached. */
  private static final Pattern PATH = Pattern.compile("/([0-9a-f]+)(/[a-zA-Z]+)?/?");

  private static final Map<String, String> PROTECTION =
      Map.of(
          "Cache-Control", "no-store",
          "Referrer-Policy", "same-origin",
          "X-Content-Type-Options", "nosniff",
          "X-Frame-Options", "DENY",
          "Cross-Origin-Resource-Policy", "same-origin");

  private static final int SECRET_BYTES = 16;
  private static final int LONGEST_BODY = 8192;

  /** A browser opens up to six connections to a server. */
  private static final int THREADS = 8;

  private final Forwarder endpoint;
  private final String secret = newSecret();
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final HttpServer server;

  /** A port of 0 takes a free one. */
  DashboardServer(Forwarder endpoint, int port) throws IOException {
    this.endpoint = endpoint;
    server =
        HttpServer.create(new InetSocketAddress(InetAddress.getAllByName(LOOPBACK)[0], port), 0);
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  private static String newSecret() {
    byte[] bytes = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  String url() {
    return "http://" + LOOPBACK + ":" + server.getAddress().getPort() + "/" + secret;
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = answer(exchange);
      PROTECTION.forEach(exchange.getResponseHeaders()::set);
      reply.headers().forEach(exchange.getResponseHeaders()::set);
      boolean empty = reply.body().length == 0 || exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(reply.status(), empty ? -1 : reply.body().length);
      if (!empty) {
        exchange.getResponseBody().write(reply.body());
      }
    }
  }

  private Reply answer(HttpExchange exchange) throws IOException {
    Headers headers = exchange.getRequestHeaders();
    if (!comesFromThisMachinesPage(headers)) {
      return Reply.error(403, "Only this server's own page may ask it, as 127.0.0.1 or localhost.");
    }
    URI uri = exchange.getRequestURI();
    Matcher path = PATH.matcher(String.valueOf(uri.getRawPath()));
    if (!path.matches()
        || !MessageDigest.isEqual(path.group(1).getBytes(UTF_8), secret.getBytes(UTF_8))) {
      return Reply.error(404, "Open the whole URL that hotpath dashboard printed when it started.");
    }
    String method = exchange.getRequestMethod();
    if (!List.of("GET", "POST", "DELETE").contains(method)) {
      return Reply.error(405, "Use GET, POST or DELETE.");
    }
    byte[] body = exchange.getRequestBody().readNBytes(LONGEST_BODY + 1);
    if (body.length > LONGEST_BODY) {
      return Reply.error(413, "A request may have up to " + LONGEST_BODY + " bytes.");
    }
    String section = Objects.requireNonNullElse(path.group(2), "");
    String query = uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery();
    boolean wantsPage = String.valueOf(headers.getFirst("Accept")).contains("text/html");
    return endpoint.send(
        method,
        section + query,
        wantsPage ? "text/html" : "application/json",
        method.equals("POST") ? new String(body, UTF_8) : null);
  }

  private static boolean comesFromThisMachinesPage(Headers headers) {
    String host = String.join(",", headers.getOrDefault("Host", List.of()));
    String origin = headers.getFirst("Origin");
    return LOCAL_HOST.matcher(host).matches()
        && (origin == null || origin.equalsIgnoreCase("http://" + host));
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
