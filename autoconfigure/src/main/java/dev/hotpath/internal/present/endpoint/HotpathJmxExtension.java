package dev.hotpath.internal.present.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.format.Format;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.jmx.annotation.EndpointJmxExtension;

/** The endpoint as an MBean. Reports are strings, so that any JMX client can show them. */
@EndpointJmxExtension(endpoint = HotpathEndpoint.class)
public final class HotpathJmxExtension {

  private final HotpathEndpoint endpoint;

  public HotpathJmxExtension(HotpathEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  @ReadOperation
  public String report() {
    return query("");
  }

  /** The request is what follows the endpoint's URL, such as {@code tree?format=table}. */
  @ReadOperation
  public String query(String request) {
    String[] parts = request.split("\\?", 2);
    String section = parts[0].replaceFirst("^/", "");
    try {
      Map<String, String> parameters = parts.length == 1 ? Map.of() : decode(parts[1]);
      return endpoint.report(
          endpoint.options(Format.JSON, section.isEmpty() ? null : section, parameters));
    } catch (IllegalArgumentException refused) {
      throw portable(refused);
    }
  }

  @WriteOperation
  public void pause() {
    endpoint.control("true", null);
  }

  @WriteOperation
  public void resume() {
    endpoint.control("false", null);
  }

  @WriteOperation
  public void recordTimeline(String duration) {
    try {
      endpoint.control(null, duration);
    } catch (IllegalArgumentException refused) {
      throw portable(refused);
    }
  }

  @DeleteOperation
  public void reset() {
    endpoint.reset();
  }

  private static Map<String, String> decode(String query) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : query.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      parameters.put(parts[0], parts.length == 1 ? "" : URLDecoder.decode(parts[1], UTF_8));
    }
    return parameters;
  }

  /** A remote client does not have our exception classes. */
  private static IllegalArgumentException portable(IllegalArgumentException refused) {
    return new IllegalArgumentException(refused.getMessage());
  }
}
