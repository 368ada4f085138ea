package dev.hotpath.internal.present.format;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;

/** Text that writes itself. */
@FunctionalInterface
public interface Content {

  void writeTo(Writer out) throws IOException;

  static String toString(Content content) {
    StringWriter text = new StringWriter();
    try {
      content.writeTo(text);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return text.toString();
  }
}
