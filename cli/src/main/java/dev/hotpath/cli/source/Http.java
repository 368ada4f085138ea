package dev.hotpath.cli.source;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.snapshot.SnapshotLimits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Sends requests with limits on time and size. Redirects are followed here rather than by the
 * client, so that credentials go only to the server that the user named.
 */
public final class Http implements Transport {

  /** By this name, the library knows not to count our search for its endpoint as traffic. */
  private static final String USER_AGENT = "hotpath-cli";

  private static final long SHORTEST_PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final int MOST_REDIRECTS = 5;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
  private static final Set<Integer> REDIRECTS_KEEPING_METHOD = Set.of(307, 308);

  /**
   * The last answer to a request.
   *
   * @param uri where the redirects, if any, ended
   * @param authorized whether credentials went there
   */
  @SuppressWarnings("ArrayRecordComponent") // Large, and never compared or changed.
  record Answer(URI uri, int status, boolean authorized, HttpHeaders headers, byte[] body) {

    /** For an answer that did not come over HTTP. */
    Answer(URI uri, int status, byte[] body) {
      this(uri, status, false, HttpHeaders.of(Map.of(), (name, value) -> true), body);
    }

    /** The message of an error in JSON, such as the endpoint's own, or else nothing. */
    String message() {
      try {
        return new ObjectMapper().readTree(body).path("message").asText();
      } catch (IOException notJson) {
        return "";
      }
    }

    /** The URL without its parameters. */
    String place() {
      String port = uri.getPort() < 0 ? "" : ":" + uri.getPort();
      return uri.getScheme() + "://" + uri.getHost() + port + uri.getRawPath();
    }
  }

  private final Duration timeout;
  private @Nullable HttpClient client;

  /** The time-out is for a whole request, with its redirects and its body. */
  public Http(Duration timeout) {
    this.timeout = timeout;
  }

  @Override
  public Answer send(
      String method, URI uri, @Nullable String json, @Nullable Credentials credentials) {
    return send(method, uri, "application/json, */*;q=0.1", json, credentials);
  }

  /** Repeats a reading that the server put off, as long as the time-out allows. */
  Answer send(
      String method,
      URI uri,
      String accept,
      @Nullable String json,
      @Nullable Credentials credentials) {
    HttpClient sender = client();
    long deadline = System.nanoTime() + timeout.toNanos();
    HttpRequest request = request(method, accept, json).uri(uri).build();
    while (true) {
      Answer answer = followRedirects(sender, request, credentials, deadline);
      String seconds = answer.headers().firstValue("Retry-After").orElse("");
      if (answer.status() != 503 || !method.equals("GET") || !seconds.matches("[0-9]{1,6}")) {
        return answer;
      }
      if (answer.message().contains("free heap")) {
        // Each further try would fill the application's heap again.
        return answer;
      }
      long pauseNs = Math.max(SHORTEST_PAUSE_NS, TimeUnit.SECONDS.toNanos(Long.parseLong(seconds)));
      if (deadline - System.nanoTime() < 2 * pauseNs) {
        return answer;
      }
      LockSupport.parkNanos(pauseNs);
    }
  }

  private Answer followRedirects(
      HttpClient sender, HttpRequest first, @Nullable Credentials credentials, long deadline) {
    URI uri = first.uri();
    URI target = uri;
    for (int hop = 0; hop <= MOST_REDIRECTS; hop++) {
      Credentials sent = isSameServer(uri, target) ? credentials : null;
      HttpRequest.Builder request =
          HttpRequest.newBuilder(first, (name, value) -> true).uri(target);
      if (sent != null) {
        request.header("Authorization", sent.header());
      }
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      HttpResponse<Void> response =
          await(
              sender.sendAsync(
                  request.build(),
                  HttpResponse.BodyHandlers.ofByteArrayConsumer(
                      part -> part.ifPresent(bytes -> append(body, bytes)))),
              deadline);
      String location = response.headers().firstValue("Location").orElse(null);
      Set<Integer> followed = first.method().equals("GET") ? REDIRECTS : REDIRECTS_KEEPING_METHOD;
      if (location == null || !followed.contains(response.statusCode())) {
        return new Answer(
            target, response.statusCode(), sent != null, response.headers(), body.toByteArray());
      }
      target = follow(target, location);
    }
    throw new CommandException(
        "it redirects more than " + MOST_REDIRECTS + " times. Give the endpoint's own URL.");
  }

  /** Creates the client on first use, because loading TLS takes longer than reading a file. */
  private synchronized HttpClient client() {
    if (client == null) {
      client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    }
    return client;
  }

  private static HttpRequest.Builder request(String method, String accept, @Nullable String json) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder().header("Accept", accept).header("User-Agent", USER_AGENT);
    if (json == null) {
      return request.method(method, HttpRequest.BodyPublishers.noBody());
    }
    return request
        .header("Content-Type", "application/json")
        .method(method, HttpRequest.BodyPublishers.ofString(json));
  }

  private static void append(ByteArrayOutputStream body, byte[] bytes) {
    if (body.size() + bytes.length > SnapshotLimits.BYTES) {
      throw SnapshotLimits.tooLarge();
    }
    body.writeBytes(bytes);
  }

  private static URI follow(URI from, String location) {
    try {
      URI target = from.resolve(location);
      HttpRequest.newBuilder(target);
      return target;
    } catch (IllegalArgumentException unusable) {
      throw new CommandException(
          "it redirects to an address that is not an HTTP URL. Give the endpoint's own URL.",
          unusable);
    }
  }

  /** Returns whether scheme, host and port are equal, or differ only by an upgrade to HTTPS. */
  static boolean isSameServer(URI given, URI target) {
    boolean samePlace =
        given.getScheme().equalsIgnoreCase(target.getScheme()) && portOf(given) == portOf(target);
    boolean upgrade = portOf(given) == 80 && isSecure(target) && portOf(target) == 443;
    return given.getHost().equalsIgnoreCase(target.getHost()) && (samePlace || upgrade);
  }

  private static boolean isSecure(URI uri) {
    return uri.getScheme().equalsIgnoreCase("https");
  }

  private static int portOf(URI uri) {
    return uri.getPort() >= 0 ? uri.getPort() : isSecure(uri) ? 443 : 80;
  }

  private <T> T await(Future<T> response, long deadline) {
    try {
      return response.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException late) {
      throw new CommandException(
          "it did not answer completely within "
              + timeout.toMillis()
              + " ms. Check that the application responds, or raise --timeout.",
          late);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new CommandException("the request was interrupted.", interrupted);
    } catch (ExecutionException failed) {
      throw explain(failed);
    } finally {
      response.cancel(true);
    }
  }

  private static CommandException explain(ExecutionException failed) {
    String message = "the connection broke. Check the port, and whether it speaks http or https.";
    for (Throwable cause = failed; cause != null; cause = cause.getCause()) {
      if (cause instanceof CommandException failure) {
        return failure;
      } else if (cause instanceof UnresolvedAddressException) {
        return new CommandException("the host is unknown. Check its spelling.", failed);
      } else if (cause instanceof SSLException) {
        return new CommandException(
            "TLS failed ("
                + cause.getMessage()
                + "). Check that the port speaks https; to trust a private certificate, set"
                + " -Djavax.net.ssl.trustStore.",
            failed);
      } else if (cause instanceof ConnectException) {
        message =
            "the connection was refused. Check that the application runs, and its port (or"
                + " management.server.port).";
      }
    }
    return new CommandException(message, failed);
  }
}
