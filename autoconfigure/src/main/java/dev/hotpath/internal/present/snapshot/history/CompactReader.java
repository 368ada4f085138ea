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
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads a snapshot in its compact form. An instance reads one block. */
public final class CompactReader {

  /** How many bytes {@link #isCompact} looks at. */
  public static final int MARK_LENGTH = CompactForm.MARK.length();

  private static final int MOST_UNKNOWN_NAMED = 20;
  private static final int MOST_VALUES = 2_000_000;

  private final String name;
  private final BlockInput in;
  private final Set<String> unknown;
  private final List<String> texts = new ArrayList<>();
  private int values;

  /** The file is torn, or is none of ours. The message says so in a few words. */
  static final class DamagedFileException extends IOException {
    DamagedFileException(String problem, @Nullable Throwable cause) {
      super(problem, cause);
    }
  }

  private CompactReader(String name, BlockInput in, Set<String> unknown) {
    this.name = name;
    this.in = in;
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
    Row header = block(CompactForm.HEADER_BLOCK, CompactForm.HEADER, in, unknown).get(0);
    Map<Section, List<Row>> sections = new HashMap<>();
    for (String name = in.readUTF(); !name.isEmpty(); name = in.readUTF()) {
      Section section = sectionNamed(name);
      if (section != null && wanted.test(section)) {
        sections.put(section, block(name, section.shape(), in, unknown));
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

  private static List<Row> block(
      String name, Shape shape, DataInputStream file, Set<String> unknown) throws IOException {
    try (BlockInput in = new BlockInput(file)) {
      List<Row> rows = new CompactReader(name, in, unknown).rows(shape, 0);
      in.requireEnd();
      return rows;
    }
  }

  private List<Row> rows(Shape shape, int depth) throws IOException {
    require(depth < SnapshotLimits.NESTING);
    int id = shape.indexOf(Fields.ID.key(), 0);
    boolean needsId = id >= 0 && shape.fields().get(id).equals(Fields.ID);
    Row[] rows = new Row[count(CompactForm.LIST)];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = row(shape, depth);
      require(!needsId || rows[i].get(Fields.ID) != null);
    }
    return List.of(rows);
  }

  private Row row(Shape shape, int depth) throws IOException {
    @Nullable Object[] row = new Object[shape.fields().size()];
    int next = 0;
    for (int left = count(CompactForm.ROW); left > 0; left--) {
      String key = text();
      int place = shape.indexOf(key, next);
      if (place >= 0) {
        row[place] = value(shape.fields().get(place), depth);
        next = place + 1;
      } else {
        skip(depth);
        if (unknown.size() < MOST_UNKNOWN_NAMED) {
          unknown.add(name + "." + key);
        }
      }
    }
    return shape.rowOf(row);
  }

  private Object value(Field<?> field, int depth) throws IOException {
    return switch (field.kind()) {
      case TEXT -> taggedText();
      case TEXTS -> {
        String[] list = new String[count(CompactForm.LIST)];
        for (int i = 0; i < list.length; i++) {
          list[i] = taggedText();
        }
        yield List.of(list);
      }
      case FLAG -> {
        long flag = in.number();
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
  private void skip(int depth) throws IOException {
    require(depth < SnapshotLimits.NESTING);
    int tag = in.peek();
    switch (tag) {
      case CompactForm.FALSE, CompactForm.TRUE -> in.number();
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

  private Histogram histogram() throws IOException {
    long count = tagged(CompactForm.HISTOGRAM);
    long sum = in.number();
    long min = in.number();
    long max = in.number();
    double squares = Double.longBitsToDouble(in.number());
    int precision = (int) in.number();
    require(count > 0);
    return new Histogram(
        count, sum, min, max, squares, Buckets.fromBytes(precision, in.bytes(), count));
  }

  private String taggedText() throws IOException {
    require(in.number() == CompactForm.TEXT);
    return text();
  }

  private String text() throws IOException {
    int known = (int) in.number();
    if (known != 0) {
      return texts.get(known - 1);
    }
    String text = new String(in.bytes(), UTF_8);
    texts.add(text);
    return text;
  }

  private int count(int tag) throws IOException {
    long count = tagged(tag);
    require(count >= 0 && count <= MOST_VALUES - values);
    values += (int) count;
    return (int) count;
  }

  private long tagged(int tag) throws IOException {
    require(in.number() == tag);
    return in.number();
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new IllegalArgumentException("not the compact form of a snapshot");
    }
  }
}
