package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Row;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/**
 * Streams rows, lists, strings, numbers and booleans as JSON. A {@link Content} becomes a string,
 * and must need no escapes.
 */
public final class JsonWriter {

  private final Writer out;
  private final boolean pretty;
  private int depth;

  private JsonWriter(Writer out, boolean pretty) {
    this.out = out;
    this.pretty = pretty;
  }

  /** Writes one document and ends the line. */
  public static void write(Row document, boolean pretty, Writer out) throws IOException {
    new JsonWriter(out, pretty).value(document);
    out.write('\n');
  }

  /** One document on one line. */
  public static String toString(Row document) {
    return Content.toString(out -> write(document, false, out));
  }

  private void value(Object value) throws IOException {
    if (value instanceof Row row) {
      object(row);
    } else if (value instanceof List<?> items) {
      array(items);
    } else if (value instanceof String text) {
      string(text);
    } else if (value instanceof Content text) {
      out.write('"');
      text.writeTo(out);
      out.write('"');
    } else if (value instanceof BigDecimal decimal) {
      out.write(decimal.toPlainString());
    } else if (value instanceof Double number && !Double.isFinite(number)) {
      out.write("null");
    } else if (value instanceof Number || value instanceof Boolean) {
      out.write(value.toString());
    } else {
      throw new IllegalArgumentException("JSON has no form for " + value.getClass().getName());
    }
  }

  private void object(Row row) throws IOException {
    open('{');
    boolean empty = true;
    for (Map.Entry<String, Object> member : row.values().entrySet()) {
      separate(empty);
      empty = false;
      string(member.getKey());
      out.write(pretty ? ": " : ":");
      value(member.getValue());
    }
    close('}', empty);
  }

  private void array(List<?> items) throws IOException {
    open('[');
    boolean empty = true;
    for (Object item : items) {
      separate(empty);
      empty = false;
      value(item);
    }
    close(']', empty);
  }

  /** Escapes more than JSON asks for, because it is often read in a terminal. */
  private void string(String text) throws IOException {
    out.write('"');
    out.write(Printable.of(text.replace("\\", "\\\\").replace("\"", "\\\"")));
    out.write('"');
  }

  private void open(char bracket) throws IOException {
    out.write(bracket);
    depth++;
  }

  private void separate(boolean first) throws IOException {
    if (!first) {
      out.write(',');
    }
    newLine();
  }

  private void close(char bracket, boolean empty) throws IOException {
    depth--;
    if (!empty) {
      newLine();
    }
    out.write(bracket);
  }

  private void newLine() throws IOException {
    if (pretty) {
      out.write("\n" + "  ".repeat(depth));
    }
  }
}
