package dev.hotpath.cli.source;

import dev.hotpath.internal.present.error.CommandException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** The value of an Authorization header. It is not a record, whose toString would reveal it. */
public final class Credentials {

  private final String header;

  private Credentials(String header) {
    this.header = header;
  }

  /** Takes {@code name:password}. */
  public static Credentials basic(String userAndPassword) {
    byte[] bytes = userAndPassword.getBytes(StandardCharsets.UTF_8);
    return new Credentials("Basic " + Base64.getEncoder().encodeToString(bytes));
  }

  public static Credentials bearer(String token) {
    String bare = token.strip().replaceFirst("(?i)^Bearer +", "");
    // This is checked here, because the HTTP client's own message would quote the token.
    if (!bare.matches("[!-~]+")) {
      throw new CommandException(
          "The token is empty, or holds a space or a character outside ASCII. Copy it again.");
    }
    return new Credentials("Bearer " + bare);
  }

  /** A server's error message may repeat what it was sent. */
  static String hideIn(String text, @Nullable Credentials sent) {
    return sent == null ? text : text.replace(sent.header.replaceFirst("\\w+ ", ""), "***");
  }

  String header() {
    return header;
  }
}
