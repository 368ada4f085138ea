package dev.hotpath.internal.present.endpoint;

import dev.hotpath.internal.report.live.BusyException;
import org.jspecify.annotations.Nullable;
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
    try {
      return endpoint.profile().readers().inTurnOrRefuse(() -> endpoint.query(request).text());
    } catch (BusyException busy) {
      throw new IllegalStateException(busy.getMessage());
    } catch (IllegalArgumentException refused) {
      throw portable(refused);
    }
  }

  @WriteOperation
  public void pause() {
    endpoint.control("true", null, null);
  }

  @WriteOperation
  public void resume() {
    endpoint.control("false", null, null);
  }

  @WriteOperation
  public void recordTimeline(String duration) {
    control(duration, null);
  }

  @WriteOperation
  public void sample(String duration) {
    control(null, duration);
  }

  /** The root is its name, or {@code *} for any. */
  @WriteOperation
  public void capture(String root, int count) {
    try {
      endpoint.control(null, null, null, root, String.valueOf(count));
    } catch (IllegalArgumentException refused) {
      throw portable(refused);
    }
  }

  private void control(@Nullable String timeline, @Nullable String sample) {
    try {
      endpoint.control(null, timeline, sample);
    } catch (IllegalArgumentException refused) {
      throw portable(refused);
    }
  }

  @DeleteOperation
  public void reset() {
    endpoint.reset();
  }

  /** A remote client does not have our exception classes. */
  private static IllegalArgumentException portable(IllegalArgumentException refused) {
    return new IllegalArgumentException(refused.getMessage());
  }
}
