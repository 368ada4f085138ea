package dev.hotpath.internal.present.snapshot.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.snapshot.SnapshotLimits;
import dev.hotpath.internal.present.snapshot.SnapshotReader;
import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.history.ReleasesSection;
import dev.hotpath.internal.report.section.Sections;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UTFDataFormatException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads a snapshot in its compact form. An instance reads one block. */
public final class CompactReader {

  /** How many bytes {@link #isCompact} looks at. */
  public static final int MARK_LENGTH = CompactForm.MARK.length();

  private static final int MOST_UNKNOWN_NAMED = 20;
  private static final int MOST_VALUES = 2_000_000;

  private final String name;
  private final byte[] bytes;
  private final Set<String> unknown;
  private final List<String> texts = new ArrayList<>();
  private int position;
  private int values;

  /** The file is torn, or is none of ours. The message says so in a few words. */
  static final class DamagedFileException extends IOException {
    DamagedFileException(String problem, @Nullable Throwable cause) {
      super(problem, cause);
    }
  }

  private CompactReader(String name, byte[] bytes, Set<String> unknown) {
    this.name = name;
    this.bytes = bytes;
    this.unknown = unknown;
  }

  public static boolean isCompact(byte[] start) {
    return Arrays.equals(start, CompactForm.MARK.getBytes(UTF_8));
  }

  /** Reads one file of a history, as if it were a saved snapshot. */
  public static Snapshot read(InputStream stream) throws IOException {
    Snapshot stored = read(stream, section -> !section.equals(Sections.CALLS)).snapshot();
    Map<Section, List<Row>> sections = new HashMap<>();
    Sections.STORED.forEach(section -> sections.put(section, List.of()));
    sections.putAll(stored.sections());
    return new Snapshot(stored.header(), stored.signatures(), sections);
  }

  /** Unpacks only the wanted sections, but reads to the end, so that a torn file is noticed. */
  static StoredSnapshot read(InputStream stream, Predicate<Section> wanted) throws IOException {
    try {
      return readBlocks(new DataInputStream(new BufferedInputStream(stream)), wanted);
    } catch (EOFException cutOff) {
      throw new DamagedFileException("it is cut off before its end", cutOff);
    } catch (ZipException
        | UTFDataFormatException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | DateTimeException damaged) {
      throw new DamagedFileException("its content is damaged", damaged);
    }
  }

  private static StoredSnapshot readBlocks(DataInputStream in, Predicate<Section> wanted)
      throws IOException {
    byte[] mark = new byte[MARK_LENGTH];
    in.readFully(mark);
    if (!isCompact(mark)) {
      throw new DamagedFileException("it does not begin as a snapshot does", null);
    }
    int version = in.readUnsignedByte();
    if (version > CompactForm.VERSION) {
      throw new IOException("it has format version " + version + ", which needs a newer Hotpath");
    }
    Set<String> unknown = new TreeSet<>();
    require(in.readUTF().equals(CompactForm.HEADER_BLOCK));
    Row header = block(CompactForm.HEADER_BLOCK, in, unknown).rows(CompactForm.HEADER, 0).get(0);
    Map<Section, List<Row>> sections = new HashMap<>();
    for (String name = in.readUTF(); !name.isEmpty(); name = in.readUTF()) {
      Section section = sectionNamed(name);
      if (section != null && wanted.test(section)) {
        sections.put(section, block(name, in, unknown).rows(section.shape(), 0));
      } else {
        in.skipNBytes(in.readInt());
      }
      if (section == null && unknown.size() < MOST_UNKNOWN_NAMED) {
        unknown.add(name);
      }
    }
    Set<String> signatures = Set.copyOf(header.get(CompactForm.SIGNATURES, List.of()));
    return new StoredSnapshot(
        new Snapshot(header(header, unknown), signatures, sections),
        header.get(CompactForm.RELEASE, ReleasesSection.UNKNOWN));
  }

  private static @Nullable Section sectionNamed(String name) {
    return Sections.STORABLE.stream().filter(s -> s.name().equals(name)).findFirst().orElse(null);
  }

  private static ReportHeader header(Row row, Set<String> unknown) {
    List<ReportWarning> warnings = new ArrayList<>();
    for (Row warning : row.get(CompactForm.WARNINGS, List.of())) {
      warnings.add(
          new ReportWarning(
              warning.get(CompactForm.KIND, ""),
              warning.get(CompactForm.SUBJECT, ""),
              warning.get(CompactForm.MESSAGE, "")));
    }
    unknown.forEach(name -> warnings.add(SnapshotReader.unknownContent(name)));
    return new ReportHeader(
        row.get(CompactForm.APPLICATION, ""),
        Instant.parse(row.get(CompactForm.STARTED_AT, "")),
        row.get(CompactForm.ELAPSED, 0L),
        row.get(CompactForm.PAUSED, false),
        null,
        row.get(CompactForm.SPAN, 0L),
        warnings);
  }

  private static CompactReader block(String name, DataInputStream in, Set<String> unknown)
      throws IOException {
    int length = in.readInt();
    require(length >= 0 && length <= SnapshotLimits.BYTES);
    try (InputStream unpacked =
        new InflaterInputStream(new ByteArrayInputStream(in.readNBytes(length)))) {
      byte[] bytes = unpacked.readNBytes(SnapshotLimits.BYTES);
      // Reading past the end compares the checksum.
      require(unpacked.read() < 0);
      return new CompactReader(name, bytes, unknown);
    }
  }

  private List<Row> rows(Shape shape, int depth) {
    require(depth < SnapshotLimits.NESTING);
    boolean needsId = shape.fields().contains(Fields.ID);
    Row[] rows = new Row[count(CompactForm.LIST)];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = row(shape.fields(), depth);
      require(!needsId || rows[i].get(Fields.ID) != null);
    }
    return List.of(rows);
  }

  private Row row(List<Field<?>> fields, int depth) {
    Row.Builder row = Row.builder();
    int next = 0;
    for (int left = count(CompactForm.ROW); left > 0; left--) {
      String key = text();
      int index = indexOf(key, fields, next);
      if (index >= 0) {
        row.put(fields.get(index).key(), value(fields.get(index), depth));
        next = index + 1;
      } else {
        skip(depth);
        if (unknown.size() < MOST_UNKNOWN_NAMED) {
          unknown.add(name + "." + key);
        }
      }
    }
    return row.build();
  }

  /**
   * Fields usually stand in the order of their declaration, so the search goes on from the last.
   */
  private static int indexOf(String key, List<Field<?>> fields, int start) {
    for (int i = 0; i < fields.size(); i++) {
      int index = (start + i) % fields.size();
      if (fields.get(index).key().equals(key)) {
        return index;
      }
    }
    return -1;
  }

  private Object value(Field<?> field, int depth) {
    return switch (field.kind()) {
      case TEXT -> taggedText();
      case TEXTS -> Stream.generate(this::taggedText).limit(count(CompactForm.LIST)).toList();
      case FLAG -> {
        long flag = number();
        require(flag == CompactForm.TRUE || flag == CompactForm.FALSE);
        yield flag == CompactForm.TRUE;
      }
      case COUNT, NANOS, BYTES -> tagged(CompactForm.WHOLE);
      case PERCENT, DECIMAL -> Double.longBitsToDouble(tagged(CompactForm.DECIMAL));
      case DURATIONS, SIZES -> histogram();
      case ROWS -> rows(field.shape(), depth + 1);
    };
  }

  /** Reads a value and drops it. It may bring texts that later values refer to. */
  private void skip(int depth) {
    require(depth < SnapshotLimits.NESTING);
    int tag = bytes[position];
    switch (tag) {
      case CompactForm.FALSE, CompactForm.TRUE -> number();
      case CompactForm.WHOLE, CompactForm.DECIMAL -> tagged(tag);
      case CompactForm.TEXT -> taggedText();
      case CompactForm.HISTOGRAM -> histogram();
      case CompactForm.LIST, CompactForm.ROW -> {
        for (int left = count(tag); left > 0; left--) {
          if (tag == CompactForm.ROW) {
            text();
          }
          skip(depth + 1);
        }
      }
      default -> require(false);
    }
  }

  private Histogram histogram() {
    long count = tagged(CompactForm.HISTOGRAM);
    long sum = number();
    long min = number();
    long max = number();
    double squares = Double.longBitsToDouble(number());
    int precision = (int) number();
    require(count > 0);
    return new Histogram(
        count, sum, min, max, squares, Buckets.fromBytes(precision, bytes(), count));
  }

  private String taggedText() {
    require(number() == CompactForm.TEXT);
    return text();
  }

  private String text() {
    int known = (int) number();
    if (known != 0) {
      return texts.get(known - 1);
    }
    String text = new String(bytes(), UTF_8);
    texts.add(text);
    return text;
  }

  private byte[] bytes() {
    long length = number();
    require(length >= 0 && length <= bytes.length - position);
    position += (int) length;
    return Arrays.copyOfRange(bytes, position - (int) length, position);
  }

  private int count(int tag) {
    long count = tagged(tag);
    require(count >= 0 && count <= MOST_VALUES - values);
    values += (int) count;
    return (int) count;
  }

  private long tagged(int tag) {
    require(number() == tag);
    return number();
  }

  private long number() {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte part = bytes[position++];
      number |= (long) (part & 0x7f) << shift;
      if (part >= 0) {
        return number;
      }
    }
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new IllegalArgumentException("not the compact form of a snapshot");
    }
  }
}
