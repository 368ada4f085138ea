package dev.hotpath.internal.present.snapshot;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Sums;
import java.io.IOException;
import java.util.Arrays;

/** Reads histograms, and refuses one that contradicts itself. */
final class HistogramReader {

  private static final int MOST_ENTRIES = new Buckets.Builder(3).lastIndex() + 1;
  private static final long ABSENT = -1;

  private final JsonCursor json;

  /** The entries are kept until the histogram ends, because its precision may come after them. */
  private long[] entries = new long[1024];

  private int size;
  private long count;
  private long sum;
  private long min;
  private long max;
  private long precision;
  private double sumOfSquares;

  HistogramReader(JsonCursor json) {
    this.json = json;
  }

  Histogram read() throws IOException {
    size = 0;
    count = sum = min = max = precision = ABSENT;
    sumOfSquares = ABSENT;
    json.object(this::readMember);
    if (count < 1 || sum < 0 || min < 0 || max < 0 || sumOfSquares < 0) {
      throw json.invalid("needs a count above zero, a sum, a min, a max and a sumOfSquares");
    }
    if (precision < 1 || precision > 3) {
      throw json.invalid("needs a precision of 1, 2 or 3");
    }
    if (min > max || sum < max) {
      throw json.invalid("has a min above its max, or a max above its sum");
    }
    return new Histogram(count, sum, min, max, sumOfSquares, buckets());
  }

  private void readMember(String key) throws IOException {
    switch (key) {
      case "count" -> count = json.amount();
      case "sum" -> sum = json.amount();
      case "min" -> min = json.amount();
      case "max" -> max = json.amount();
      case "sumOfSquares" -> sumOfSquares = json.decimal();
      case "precision" -> precision = json.amount();
      case "buckets" -> readEntries();
      default -> json.skip();
    }
  }

  private void readEntries() throws IOException {
    json.requireArray();
    while (json.nextElement()) {
      if (size == MOST_ENTRIES) {
        throw SnapshotLimits.passed(MOST_ENTRIES, "buckets in one histogram");
      }
      if (size == entries.length) {
        entries = Arrays.copyOf(entries, Math.min(size * 2, MOST_ENTRIES));
      }
      entries[size++] = json.whole();
      size = json.moreWholes(entries, size, entries.length);
    }
  }

  private Buckets buckets() {
    Buckets usual = Buckets.fromUsualEntries((int) precision, entries, size, count);
    if (usual != null) {
      return usual;
    }
    Buckets.Builder buckets = new Buckets.Builder((int) precision);
    int last = buckets.lastIndex();
    int index = 0;
    long total = 0;
    for (int i = 0; i < size; i++) {
      long entry = entries[i];
      if (entry < -last || index > last) {
        throw json.invalid("has more than the " + (last + 1) + " buckets of its precision");
      }
      if (entry < 0) {
        index -= (int) entry;
      } else {
        buckets.addAt(index++, entry);
        total = Sums.add(total, entry);
      }
    }
    if (total != count) {
      throw json.invalid("has a count of " + count + ", but buckets that add up to " + total);
    }
    return buckets.build();
  }
}
