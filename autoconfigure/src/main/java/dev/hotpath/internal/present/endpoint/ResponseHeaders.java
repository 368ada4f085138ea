package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.present.format.Format;
import java.util.HashMap;
import java.util.Map;

/** The headers of an answer. Actuator's responses carry none, so each web stack adds them. */
final class ResponseHeaders {

  private ResponseHeaders() {}

  static Map<String, String> of(Format format) {
    Map<String, String> headers = new HashMap<>(format.headers());
    headers.put("X-Content-Type-Options", "nosniff");
    headers.put("Cache-Control", "no-store");
    return headers;
  }
}
