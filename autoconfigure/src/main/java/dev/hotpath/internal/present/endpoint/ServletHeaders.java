package dev.hotpath.internal.present.endpoint;

import jakarta.servlet.http.HttpServletResponse;
import java.util.Map;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** Adds an answer's headers to the current thread's servlet response. */
public final class ServletHeaders {

  private ServletHeaders() {}

  public static void add(Map<String, String> headers) {
    if (RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current) {
      HttpServletResponse response = current.getResponse();
      if (response != null) {
        headers.forEach(response::setHeader);
        CsrfHeaders.Servlet.add(current.getRequest(), response);
      }
    }
  }
}
