package dev.hotpath.internal.present.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.hotpath.internal.present.delivery.Downloads.Download;
import java.io.IOException;
import java.io.InputStream;
import org.springframework.core.io.AbstractResource;

/** A finished response body. MVC, WebFlux and Jersey all stream a resource. */
public final class RenderedReport extends AbstractResource {

  private final Download download;

  RenderedReport(Download download) {
    this.download = download;
  }

  @Override
  public InputStream getInputStream() {
    return download.open();
  }

  @Override
  public long contentLength() {
    return download.length();
  }

  @Override
  public boolean exists() {
    return true;
  }

  @Override
  public String getDescription() {
    // A resource is equal to another that has the same description.
    return "Hotpath report " + System.identityHashCode(this);
  }

  /**
   * An application may put Jackson ahead of all other converters. The annotations then have it copy
   * the text, which it can only take whole.
   */
  @JsonValue
  @JsonRawValue
  public String text() throws IOException {
    try (InputStream in = download.open()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
