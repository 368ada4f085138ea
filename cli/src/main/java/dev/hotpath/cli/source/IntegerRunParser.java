package dev.hotpath.cli.source;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.UTF8StreamJsonParser;
import com.fasterxml.jackson.core.sym.ByteQuadsCanonicalizer;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;

/**
 * Jackson's parser, which can also read a run of integers without making a token of each. Those of
 * the buckets are nearly all of a snapshot.
 */
final class IntegerRunParser extends UTF8StreamJsonParser {

  /** Hotpath's own files begin so, and only UTF-8 does. */
  private static final byte[] PLAIN_START = {'{', '"'};

  private static final int MOST_DIGITS = 18;

  private IntegerRunParser(
      IOContext context, int features, InputStream stream, ByteQuadsCanonicalizer names) {
    super(context, features, stream, null, names, context.allocReadIOBuffer(), 0, 0, 0, true);
  }

  /** The factory makes Jackson's own parsers for any other encoding or layout. */
  static JsonFactory factoryOf(JsonFactoryBuilder settings) {
    return new JsonFactory(settings) {
      @Override
      protected JsonParser _createParser(InputStream stream, IOContext context) throws IOException {
        PushbackInputStream whole = new PushbackInputStream(stream, PLAIN_START.length);
        byte[] start = whole.readNBytes(PLAIN_START.length);
        whole.unread(start);
        return Arrays.equals(start, PLAIN_START)
            ? new IntegerRunParser(
                context,
                _parserFeatures,
                whole,
                _byteSymbolCanonicalizer.makeChild(_factoryFeatures))
            : super._createParser(whole, context);
      }
    };
  }

  /**
   * Reads the elements after an array's current number, as long as each is a plain integer between
   * two commas in the buffer. Anything else is left to Jackson, which also finds the mistakes.
   *
   * @return the index after the last number
   */
  int readRun(long[] numbers, int start, int end) {
    byte[] bytes = _inputBuffer;
    int lastComma = _inputEnd - MOST_DIGITS - 4;
    int comma = _inputPtr;
    int size = start;
    if (comma > lastComma || bytes[comma] != ',') {
      return size;
    }
    while (size < end && comma <= lastComma) {
      // This is -1 for a minus and otherwise 0, without a branch that cannot be predicted.
      int minus = (((bytes[comma + 1] & 0xff) ^ '-') - 1) >> 31;
      int at = comma + 1 - minus;
      long number = (long) bytes[at++] - '0';
      if (number < 1 || number > 9) {
        break;
      }
      while (bytes[at] >= '0' && bytes[at] <= '9' && at - comma <= MOST_DIGITS) {
        number = 10 * number + bytes[at++] - '0';
      }
      if (bytes[at] != ',') {
        break;
      }
      numbers[size++] = (number ^ minus) - minus;
      comma = at;
      // This counts the element, for the pointer in a message.
      _parsingContext.expectComma();
    }
    _inputPtr = comma;
    return size;
  }
}
