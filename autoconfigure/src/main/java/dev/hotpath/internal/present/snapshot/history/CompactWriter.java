package dev.hotpath.internal.present.snapshot.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.snapshot.SnapshotDocument;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.section.Sections;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes a snapshot in its compact form. An instance makes one block. */
final class CompactWriter {

  private final Map<String, Integer> texts = new HashMap<>();
  private final IdentityHashMap<Shape, int[]> privatePlaces = new IdentityHashMap<>();
  private byte[] bytes = new byte[4096];
  private int size;

  private CompactWriter() {}

  static void write(StoredSnapshot stored, OutputStream stream) throws IOException {
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(stream));
    out.writeBytes(CompactForm.MARK);
    out.write(CompactForm.VERSION);
    writeBlock(CompactForm.HEADER_BLOCK, CompactForm.HEADER, List.of(header(stored)), out);
    for (Section section : Sections.STORABLE) {
      List<Row> rows = stored.snapshot().rows(section);
      if (!rows.isEmpty()) {
        writeBlock(section.name(), section.shape(), rows, out);
      }
    }
    out.writeUTF("");
    out.flush();
  }

  private static Row header(StoredSnapshot stored) {
    ReportHeader header = stored.snapshot().header();
    return Row.builder()
        .put(CompactForm.APPLICATION, header.application())
        .put(CompactForm.RELEASE, stored.release())
        .put(CompactForm.STARTED_AT, header.startedAt().toString())
        .put(CompactForm.ELAPSED, header.elapsedNs())
        .put(CompactForm.SPAN, header.spanNs())
        .put(CompactForm.PAUSED, header.paused())
        .put(CompactForm.SIGNATURES, stored.snapshot().signatures().stream().sorted().toList())
        .put(
            CompactForm.WARNINGS,
            header.warnings().stream().map(SnapshotDocument::warning).toList())
        .build();
  }

  private static void writeBlock(String name, Shape shape, List<Row> rows, DataOutputStream out)
      throws IOException {
    CompactWriter block = new CompactWriter();
    block.rows(shape, rows);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (OutputStream packing = new DeflaterOutputStream(packed, deflater, 1 << 14)) {
      packing.write(block.bytes, 0, block.size);
    } finally {
      deflater.end();
    }
    out.writeUTF(name);
    out.writeInt(packed.size());
    packed.writeTo(out);
  }

  private void rows(Shape shape, List<?> rows) {
    List<Field<?>> fields = shape.fields();
    int[] leftOut = privatePlaces.computeIfAbsent(shape, CompactWriter::privatePlacesOf);
    tagged(CompactForm.LIST, rows.size());
    for (Object row : rows) {
      @Nullable Object[] values = ((Row) row).valuesIn(shape);
      for (int place : leftOut) {
        values[place] = null;
      }
      int present = 0;
      for (Object value : values) {
        present += value == null ? 0 : 1;
      }
      tagged(CompactForm.ROW, present);
      for (int i = 0; i < values.length; i++) {
        Object value = values[i];
        if (value != null) {
          text(fields.get(i).key());
          value(fields.get(i), value);
        }
      }
    }
  }

  private static int[] privatePlacesOf(Shape shape) {
    return SnapshotDocument.PRIVATE.stream()
        .mapToInt(shape.fields()::indexOf)
        .filter(place -> place >= 0)
        .toArray();
  }

  private void value(Field<?> field, Object value) {
    switch (field.kind()) {
      case TEXT -> taggedText((String) value);
      case TEXTS -> {
        tagged(CompactForm.LIST, ((List<?>) value).size());
        ((List<?>) value).forEach(text -> taggedText((String) text));
      }
      case FLAG -> number((Boolean) value ? CompactForm.TRUE : CompactForm.FALSE);
      case COUNT, NANOS, BYTES -> tagged(CompactForm.WHOLE, (Long) value);
      case PERCENT, DECIMAL -> tagged(CompactForm.DECIMAL, Double.doubleToLongBits((Double) value));
      case DURATIONS, SIZES -> histogram((Histogram) value);
      case ROWS -> rows(field.shape(), (List<?>) value);
    }
  }

  private void histogram(Histogram histogram) {
    tagged(CompactForm.HISTOGRAM, histogram.count());
    number(histogram.sum());
    number(histogram.min());
    number(histogram.max());
    number(Double.doubleToLongBits(histogram.sumOfSquares()));
    number(histogram.buckets().precision());
    bytes(histogram.buckets().toBytes());
  }

  private void taggedText(String text) {
    number(CompactForm.TEXT);
    text(text);
  }

  /** A text is written once, after a 0, and from then on as its number. */
  private void text(String text) {
    Integer known = texts.get(text);
    number(known == null ? 0 : known);
    if (known == null) {
      texts.put(text, texts.size() + 1);
      bytes(text.getBytes(UTF_8));
    }
  }

  private void tagged(int tag, long number) {
    number(tag);
    number(number);
  }

  private void bytes(byte[] more) {
    number(more.length);
    makeRoom(more.length);
    System.arraycopy(more, 0, bytes, size, more.length);
    size += more.length;
  }

  private void number(long number) {
    makeRoom(10);
    long rest = number;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
  }

  private void makeRoom(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, 2 * bytes.length));
    }
  }
}
