package dev.hotpath.internal.present.snapshot;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Base64;
import java.util.HexFormat;
import java.util.zip.GZIPOutputStream;

/** Writers that stream a document into a page. Closing one leaves the page open. */
public final class EmbeddedText {

  private EmbeddedText() {}

  /** For JSON. It stays ASCII, and no text of the application's can end the element around it. */
  public static Writer escaped(Writer page) {
    return new Writer() {
      @Override
      public void write(char[] text, int offset, int length) throws IOException {
        int from = offset;
        for (int i = offset; i < offset + length; i++) {
          if (text[i] == '<' || text[i] > 0x7f) {
            page.write(text, from, i - from);
            page.write("\\u" + HexFormat.of().toHexDigits(text[i]));
            from = i + 1;
          }
        }
        page.write(text, from, offset + length - from);
      }

      @Override
      public void flush() {}

      @Override
      public void close() {}
    };
  }

  /** Compresses with gzip, and writes that in Base64. The text is complete once it is closed. */
  public static Writer packed(Writer page) throws IOException {
    OutputStream ascii =
        new OutputStream() {
          @Override
          public void write(int character) throws IOException {
            page.write(character);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            page.write(new String(bytes, offset, length, US_ASCII));
          }
        };
    OutputStream gzip = new GZIPOutputStream(Base64.getEncoder().wrap(ascii));
    return new BufferedWriter(new OutputStreamWriter(gzip, UTF_8));
  }
}
