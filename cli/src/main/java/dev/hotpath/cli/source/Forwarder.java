package dev.hotpath.cli.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.internal.present.error.CommandException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sends a browser's requests on to one endpoint, with the user's credentials. Of an error only the
 * message comes back, because a proxy's error page may repeat the request's headers.
 */
public final class Forwarder {

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<String> KEPT_HEADERS =
      List.of("Content-Type", "Content-Security-Policy");

  /** The dashboard understands these statuses. */
  private static final Set<Integer> KEPT_ERRORS = Set.of(400, 403, 404, 405, 503);

  private static final int BAD_GATEWAY = 502;

  /** What the browser gets. */
  @SuppressWarnings("ArrayRecordComponent") // Large, and never compared or changed.
  public record Reply(int status, Map<String, String> headers, byte[] body) {

    /** An error in the form that the endpoint gives its own. */
    public static Reply error(int status, String message) {
      String json =
          JSON.createObjectNode().put("status", status).put("message", message).toString();
      return new Reply(status, Map.of("Content-Type", "application/json"), json.getBytes(UTF_8));
    }
  }

  private final Http http;
  private final String base;
  private final @Nullable Credentials credentials;

  Forwarder(Http http, String base, @Nullable Credentials credentials) {
    this.http = http;
    this.base = base;
    this.credentials = credentials;
  }

  /** The target is what follows the endpoint's URL, such as {@code /routes?window=5m}. */
  public Reply send(String method, String target, String accept, @Nullable String json) {
    URI uri = URI.create(base + target);
    Http.Answer answer;
    try {
      answer = http.send(method, uri, accept, json, credentials);
    } catch (CommandException unreachable) {
      return Reply.error(BAD_GATEWAY, String.valueOf(unreachable.of(base).getMessage()));
    }
    int status = answer.status();
    if (status == 401 || !answer.uri().getRawPath().equals(uri.getRawPath())) {
      // For a 401 the page would advise a reload, which cannot help here.
      return Reply.error(
          BAD_GATEWAY,
          "The application no longer accepts the credentials. If the token has expired, run"
              + " hotpath dashboard again with a new one.");
    }
    if (KEPT_ERRORS.contains(status)) {
      return Reply.error(status, Credentials.hideIn(answer.message(), credentials));
    }
    if (status / 100 != 2) {
      return Reply.error(BAD_GATEWAY, "The application answered with status " + status + ".");
    }
    Map<String, String> headers = new HashMap<>();
    for (String name : KEPT_HEADERS) {
      answer.headers().firstValue(name).ifPresent(value -> headers.put(name, value));
    }
    return new Reply(status, headers, answer.body());
  }
}
