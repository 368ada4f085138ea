package dev.hotpath.cli.source;

import dev.hotpath.internal.present.error.CommandException;
import java.io.File;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A URL, or {@code pid:1234}, as a user gave it.
 *
 * @param url without credentials and without a slash at its end
 * @param credentials those that stood in it
 */
record Address(String url, @Nullable Credentials credentials) {

  private static final Pattern SCHEME = Pattern.compile("(?i)[a-z][a-z0-9+.-]+://");
  private static final Pattern HOST_AND_PORT = Pattern.compile("([^/]*@)?[^/\\\\@]+:[0-9]+(/.*)?");

  /** Also accepts {@code localhost:8080} as a URL, unless there is a file of that name. */
  static boolean isUrl(String text) {
    return SCHEME.matcher(text).lookingAt()
        || (HOST_AND_PORT.matcher(text).matches() && !new File(text).exists());
  }

  static Address parse(String text) {
    String whole = SCHEME.matcher(text).lookingAt() ? text : "http://" + text;
    try {
      URI uri = new URI(whole).parseServerAuthority();
      String scheme = uri.getScheme().toLowerCase(Locale.ROOT);
      if (!scheme.matches("https?") || uri.getHost() == null || uri.getPort() > 65_535) {
        throw new URISyntaxException(whole, "no HTTP address");
      }
      String port = uri.getPort() < 0 ? "" : ":" + uri.getPort();
      String url = scheme + "://" + uri.getHost() + port + uri.getRawPath().replaceAll("/+$", "");
      if (uri.getRawQuery() != null) {
        throw new CommandException(
                "the URL must not have parameters. Give them as options, such as --window 5m.")
            .of(url);
      }
      return new Address(
          url, uri.getUserInfo() == null ? null : Credentials.basic(uri.getUserInfo()));
    } catch (URISyntaxException malformed) {
      throw new CommandException(
              "it is not a valid URL. Use one such as http://localhost:8080.", malformed)
          .of(whole.replaceFirst("(?s)://.*@", "://"));
    }
  }

  /** Returns the URLs at which the endpoint may be, the most likely first. */
  List<String> candidates() {
    if (url.startsWith(AttachedJvm.PREFIX)) {
      return List.of(url);
    }
    String usual = url + "/actuator/hotpath";
    String underBasePath = url + "/hotpath";
    String path = URI.create(url).getRawPath();
    if (path.endsWith("/hotpath")) {
      return List.of(url, usual);
    }
    if (path.endsWith("/actuator")) {
      return List.of(underBasePath);
    }
    if (path.endsWith("/management")) {
      return List.of(underBasePath, usual);
    }
    // This base path is common, because every application that JHipster generates has it.
    String managed = url + "/management/hotpath";
    return path.isEmpty()
        ? List.of(usual, managed, underBasePath)
        : List.of(usual, underBasePath, managed, url);
  }
}
