package dev.hotpath.internal.instrument.http;

import java.net.URI;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Names a call by method, host and path template: no credentials, query, fragment or ids. */
final class CallNames {

  private static final Pattern ORIGIN = Pattern.compile("^(?:[^/?#]*:)?//[^/?#]*");
  private static final Pattern QUERY = Pattern.compile("[?#].*", Pattern.DOTALL);
  private static final Pattern PARAMETERS = Pattern.compile(";[^/]*");

  /** A whole segment that is a number, an address, or long and holds a digit, such as a UUID. */
  private static final Pattern ID =
      Pattern.compile("(?<=/)(?:\\d++|(?=[^/]*(?:@|%40))[^/{]++|(?=[^/]*\\d)[^/{]{16,}+)(?=/|$)");

  private CallNames() {}

  /** Without a template, or with one that was concatenated, ids are told by their looks. */
  static String of(String method, URI uri, @Nullable String template) {
    String authority = Objects.requireNonNullElse(uri.getRawAuthority(), "");
    String path =
        template == null
            ? Objects.requireNonNullElse(uri.getRawPath(), "")
            : ORIGIN.matcher(template).replaceFirst("");
    path = QUERY.matcher(path).replaceFirst("");
    path = PARAMETERS.matcher(path).replaceAll("");
    path = ID.matcher(path.startsWith("/") ? path : "/" + path).replaceAll("{id}");
    return method + " " + authority.substring(authority.lastIndexOf('@') + 1) + path;
  }
}
