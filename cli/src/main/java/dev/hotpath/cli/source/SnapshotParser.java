package dev.hotpath.cli.source;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.snapshot.JsonCursor;
import dev.hotpath.internal.present.snapshot.NotASnapshotException;
import dev.hotpath.internal.present.snapshot.SnapshotLimits;
import dev.hotpath.internal.present.snapshot.SnapshotReader;
import dev.hotpath.internal.report.Snapshot;
import java.io.BufferedInputStream;
import java.io.CharConversionException;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Parses a snapshot with Jackson, as a stream and within the {@link SnapshotLimits}. It may be
 * gzipped, and in UTF-8, UTF-16 or UTF-32 with or without a byte-order mark.
 */
public final class SnapshotParser extends JsonCursor {

  private static final JsonFactory FACTORY =
      IntegerRunParser.factoryOf(
          new JsonFactoryBuilder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(SnapshotLimits.NESTING)
                      .maxStringLength(SnapshotLimits.TEXT_LENGTH)
                      .maxNameLength(100)
                      .maxNumberLength(100)
                      .build()));

  private final JsonParser parser;

  private SnapshotParser(JsonParser parser) {
    this.parser = parser;
  }

  /** Throws an {@link IOException} only if the stream itself does. */
  public static Snapshot read(InputStream stream) throws IOException {
    CountingStream bytes = new CountingStream(stream);
    try (JsonParser parser = FACTORY.createParser(bytes.unpacked())) {
      if (parser.nextToken() == null) {
        throw new NotASnapshotException(
            "it is empty. Save the snapshot again, and check that this succeeds.");
      }
      bytes.isObject = parser.currentToken() == JsonToken.START_OBJECT;
      if (!bytes.isObject) {
        throw new NotASnapshotException();
      }
      Snapshot value = SnapshotReader.read(new SnapshotParser(parser));
      bytes.isWhole = true;
      if (parser.nextToken() != null) {
        throw trailingText();
      }
      return value;
    } catch (StreamConstraintsException passed) {
      throw explain(passed);
    } catch (JsonProcessingException malformed) {
      throw explain(malformed, bytes);
    } catch (EOFException cutOff) {
      throw cutOff();
    } catch (ZipException damaged) {
      throw new CommandException("its gzip data is damaged. Copy or save it again.", damaged);
    } catch (CharConversionException binary) {
      throw new NotASnapshotException();
    }
  }

  private static CommandException cutOff() {
    return new CommandException("it is cut off before its end. Copy or save it again.");
  }

  private static CommandException trailingText() {
    return new CommandException(
        "more text follows the snapshot's end. Keep one snapshot to a file.");
  }

  private static CommandException explain(StreamConstraintsException passed) {
    String message = String.valueOf(passed.getMessage());
    if (message.contains("getMaxNestingDepth")) {
      return SnapshotLimits.passed(SnapshotLimits.NESTING, "levels of nesting");
    }
    return message.contains("getMaxStringLength")
        ? SnapshotLimits.passed(SnapshotLimits.TEXT_LENGTH, "characters in one text")
        : new NotASnapshotException();
  }

  private static CommandException explain(JsonProcessingException malformed, CountingStream bytes) {
    if (!bytes.isObject) {
      return new NotASnapshotException();
    }
    if (bytes.isWhole) {
      return trailingText();
    }
    if (bytes.hasEnded) {
      return cutOff();
    }
    JsonLocation at = malformed.getLocation();
    String place = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
    return new CommandException(
        String.valueOf(malformed.getOriginalMessage()).startsWith("Invalid UTF-8")
            ? "its text is not UTF-8" + place + ". Save it as UTF-8 or UTF-16."
            : "its JSON is broken" + place + ". Undo the edit, or save it again.",
        malformed);
  }

  @Override
  protected String path() {
    return parser.getParsingContext().pathAsPointer().toString();
  }

  @Override
  protected boolean isObject() {
    return parser.hasToken(JsonToken.START_OBJECT);
  }

  @Override
  protected boolean isArray() {
    return parser.hasToken(JsonToken.START_ARRAY);
  }

  @Override
  protected @Nullable String nextKey() throws IOException {
    return parser.nextFieldName();
  }

  @Override
  protected boolean nextValue() throws IOException {
    return parser.nextToken() != JsonToken.VALUE_NULL;
  }

  @Override
  protected boolean nextElement() throws IOException {
    return parser.nextToken() != JsonToken.END_ARRAY;
  }

  @Override
  protected String string() throws IOException {
    if (!parser.hasToken(JsonToken.VALUE_STRING)) {
      throw invalid("must be a string");
    }
    return parser.getText();
  }

  @Override
  protected boolean flag() throws IOException {
    if (!parser.currentToken().isBoolean()) {
      throw invalid("must be true or false");
    }
    return parser.getBooleanValue();
  }

  /** Also accepts {@code 1.0} and {@code 1E+18}, because some tools rewrite integers that way. */
  @Override
  protected long whole() throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.VALUE_NUMBER_INT
        && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      return parser.getLongValue();
    }
    try {
      if (token == JsonToken.VALUE_NUMBER_FLOAT) {
        return new BigDecimal(parser.getText()).longValueExact();
      }
    } catch (ArithmeticException | NumberFormatException notWhole) {
      throw notWhole();
    }
    throw notWhole();
  }

  @Override
  protected int moreWholes(long[] numbers, int start, int end) {
    return parser instanceof IntegerRunParser quick ? quick.readRun(numbers, start, end) : start;
  }

  private CommandException notWhole() {
    return invalid("must be a whole number that fits in 64 bits, such as 42");
  }

  @Override
  protected double decimal() throws IOException {
    if (!parser.currentToken().isNumeric() || !Double.isFinite(parser.getDoubleValue())) {
      throw invalid("must be a finite number, such as 1.5");
    }
    return parser.getDoubleValue();
  }

  @Override
  protected void skip() throws IOException {
    parser.skipChildren();
  }

  @Override
  protected void skipToTopLevel() throws IOException {
    while (parser.getParsingContext().getNestingDepth() > 1) {
      parser.nextToken();
    }
  }

  /** Counts the unpacked bytes, and remembers how far the reading came. */
  private static final class CountingStream extends FilterInputStream {
    boolean isObject;
    boolean isWhole;
    boolean hasEnded;
    private long count;

    CountingStream(InputStream stream) {
      super(new BufferedInputStream(stream));
    }

    InputStream unpacked() throws IOException {
      in.mark(2);
      int magic = in.read() | in.read() << 8;
      in.reset();
      if (magic == GZIPInputStream.GZIP_MAGIC) {
        in = new GZIPInputStream(in, 1 << 16);
      }
      return this;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int read = in.read(buffer, offset, length);
      hasEnded = read < 0;
      count += Math.max(0, read);
      if (count > SnapshotLimits.BYTES) {
        throw SnapshotLimits.tooLarge();
      }
      return read;
    }
  }
}
