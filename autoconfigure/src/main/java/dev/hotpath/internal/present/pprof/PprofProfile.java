package dev.hotpath.internal.present.pprof;

import dev.hotpath.internal.present.table.FlatTree;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.StacksSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/**
 * Encodes reported stacks as the message {@code Profile} of pprof's profile.proto, which defines
 * the field numbers here. A function has one location for each of its lines that is known. Ids
 * count from 1 in the order of their table, because Parca refuses any others.
 */
public final class PprofProfile {

  private static final int SAMPLE_TYPE = 1;
  private static final int SAMPLE = 2;
  private static final int MAPPING = 3;
  private static final int LOCATION = 4;
  private static final int FUNCTION = 5;
  private static final int STRING_TABLE = 6;
  private static final int TIME_NANOS = 9;
  private static final int DURATION_NANOS = 10;

  private static final int MAPPING_ID = 1;

  /** Finds the package and the file in {@code com.acme.Cart.total(Cart.java:41)}. */
  private static final Pattern SOURCE_FILE =
      Pattern.compile("([^(]*\\.|)[^.(]+\\.[^.(]+\\(([^():]+\\.\\w+)(?::\\d+)?\\)");

  private record Function(String name, String file) {}

  /** The number is 0 if it is unknown. */
  private record Line(long function, long number) {}

  private final ProtobufMessage profile = new ProtobufMessage();
  private final Map<String, Long> strings = new HashMap<>();
  private final Map<Function, Long> functions = new HashMap<>();
  private final Map<Line, Long> locations = new HashMap<>();

  private final Field<Long> width;

  private PprofProfile(Field<Long> width) {
    this.width = width;
  }

  /** Returns the profile, compressed with gzip as the format demands. */
  public static byte[] encode(ReportHeader header, List<Row> roots, Field<Long> width) {
    PprofProfile encoder = new PprofProfile(width);
    encoder.addHeader(header);
    encoder.addSamples(roots, new ArrayDeque<>());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(bytes)) {
      gzip.write(encoder.profile.toBytes());
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return bytes.toByteArray();
  }

  private void addHeader(ReportHeader header) {
    indexOf(""); // The string table must begin with the empty string.
    addSampleType("samples", "count");
    // Viewers show the last type by default.
    boolean bytes = width.kind() == Kind.BYTES;
    addSampleType(bytes ? "alloc_space" : "wall", bytes ? "bytes" : "nanoseconds");
    Duration start =
        Duration.between(Instant.EPOCH, header.startedAt())
            .plusNanos(header.elapsedNs() - header.spanNs());
    profile.number(TIME_NANOS, TimeUnit.NANOSECONDS.convert(start));
    profile.number(DURATION_NANOS, header.spanNs());
    // Its id, filename and has_functions. The last keeps pprof from looking for a binary.
    long application = indexOf(Printable.of(header.application()));
    profile.message(
        MAPPING, new ProtobufMessage().number(1, MAPPING_ID).number(5, application).number(7, 1));
  }

  private void addSampleType(String type, String unit) {
    profile.message(
        SAMPLE_TYPE, new ProtobufMessage().number(1, indexOf(type)).number(2, indexOf(unit)));
  }

  /** A sample lists its locations from the innermost frame outwards. */
  private void addSamples(List<Row> nodes, Deque<Long> stack) {
    for (Row node : nodes) {
      stack.push(locationOf(node));
      long own = SampleNodes.own(node, width);
      if (own > 0) {
        List<Long> values = List.of(SampleNodes.own(node, SampleNodes.SAMPLES), own);
        profile.message(SAMPLE, new ProtobufMessage().numbers(1, stack).numbers(2, values));
      }
      addSamples(FlatTree.childrenOf(node), stack);
      stack.pop();
    }
  }

  private long locationOf(Row node) {
    String name = node.require(Fields.NAME);
    Function function =
        new Function(name.isEmpty() ? "_" : Printable.of(name), Printable.of(fileOf(node)));
    long functionId = functions.computeIfAbsent(function, this::addFunction);
    return locations.computeIfAbsent(
        new Line(functionId, node.get(StacksSection.LINE, 0L)), this::addLocation);
  }

  /** The path below a source folder, as pprof's -source_path needs it; empty if it is unknown. */
  private static String fileOf(Row node) {
    Matcher location = SOURCE_FILE.matcher(node.get(HotspotsSection.LOCATION, ""));
    return location.matches() ? location.group(1).replace('.', '/') + location.group(2) : "";
  }

  private long addFunction(Function function) {
    long id = functions.size() + 1L;
    profile.message(
        FUNCTION,
        new ProtobufMessage()
            .number(1, id)
            .number(2, indexOf(function.name()))
            .number(4, indexOf(function.file())));
    return id;
  }

  private long addLocation(Line line) {
    long id = locations.size() + 1L;
    // A location has an id, a mapping, and a line in a function.
    ProtobufMessage where =
        new ProtobufMessage().number(1, line.function()).number(2, line.number());
    profile.message(
        LOCATION, new ProtobufMessage().number(1, id).number(2, MAPPING_ID).message(4, where));
    return id;
  }

  private long indexOf(String text) {
    Long known = strings.putIfAbsent(text, (long) strings.size());
    if (known != null) {
      return known;
    }
    profile.text(STRING_TABLE, text);
    return strings.size() - 1L;
  }
}
