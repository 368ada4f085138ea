package dev.hotpath.internal.present.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Objects;

/**
 * A script or a style sheet to put into a page.
 *
 * @param hashSource what lets it run in a Content-Security-Policy
 */
record InlineScript(String text, String hashSource) {

  /** Reads a resource of this package. */
  static InlineScript load(String name) {
    try (InputStream in = Objects.requireNonNull(InlineScript.class.getResourceAsStream(name))) {
      // Browsers hash what they parsed, in which every line ends the same way.
      return of(new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n"));
    } catch (IOException failure) {
      throw new IllegalStateException("Cannot load " + name, failure);
    }
  }

  static InlineScript of(String text) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return new InlineScript(text, "'sha256-" + Base64.getEncoder().encodeToString(hash) + "'");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
