package dev.hotpath.internal.instrument.httppool;

import java.net.URI;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The host and port that a call goes to.
 *
 * @param authority as it stands in the call's name, with a port only if the URI has one
 */
record Destination(String authority, boolean secure) {

  /** {@code URI.getHost} is of no use, because it refuses a name with an underscore. */
  static Destination of(URI uri) {
    String authority = Objects.requireNonNullElse(uri.getRawAuthority(), "");
    return new Destination(
        authority.substring(authority.lastIndexOf('@') + 1),
        "https".equalsIgnoreCase(uri.getScheme()));
  }

  /** A port below 1 stands for the scheme's own. */
  boolean is(@Nullable Object host, int port) {
    String own = authority.replace("[", "").replace("]", "");
    String other = String.valueOf(host).replace("[", "").replace("]", "");
    int usualPort = secure ? 443 : 80;
    int otherPort = port < 1 ? usualPort : port;
    return own.equalsIgnoreCase(other + ":" + otherPort)
        || (otherPort == usualPort && own.equalsIgnoreCase(other));
  }
}
