package dev.hotpath.internal.report;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The non-empty buckets of a histogram in ascending order, packed so that a row can keep one
 * histogram per window. Each count is a variable-length number. A zero is followed by the number of
 * empty buckets to skip.
 */
public final class Buckets {

  private final int precision;
  private final byte[] bytes;

  private Buckets(int precision, byte[] bytes) {
    this.precision = precision;
    this.bytes = bytes;
  }

  /** Significant digits, 1 to 3. */
  public int precision() {
    return precision;
  }

  /** The packed counts. The compact form of a snapshot stores these, so their layout must stay. */
  public byte[] toBytes() {
    return bytes.clone();
  }

  /**
   * Takes over what {@link #toBytes} gave.
   *
   * @throws IllegalArgumentException if they are not the buckets of so many values
   */
  public static Buckets fromBytes(int precision, byte[] bytes, long count) {
    Buckets buckets = new Buckets(precision, bytes);
    int last = BucketLayout.of(precision).indexOf(Long.MAX_VALUE);
    long total = 0;
    int before = -1;
    try {
      for (Cursor bucket = buckets.cursor(); bucket.next(); before = bucket.index) {
        if (bucket.index <= before || bucket.index > last || bucket.count <= 0) {
          throw new IllegalArgumentException("a bucket is out of place");
        }
        total = Sums.add(total, bucket.count);
      }
    } catch (IndexOutOfBoundsException cutOff) {
      throw new IllegalArgumentException("the last bucket is cut off", cutOff);
    }
    if (total != count) {
      throw new IllegalArgumentException("the buckets do not add up to the count");
    }
    return buckets;
  }

  public Cursor cursor() {
    return new Cursor(this);
  }

  /** The counts of both, at the coarser precision. */
  public Buckets plus(Buckets other) {
    int coarser = Math.min(precision, other.precision);
    Builder sum = new Builder(coarser, bytes.length + other.bytes.length);
    Cursor left = at(coarser).cursor();
    Cursor right = other.at(coarser).cursor();
    boolean hasLeft = left.next();
    boolean hasRight = right.next();
    while (hasLeft && hasRight) {
      int index = Math.min(left.index, right.index);
      long count = 0;
      if (left.index == index) {
        count = left.count;
        hasLeft = left.next();
      }
      if (right.index == index) {
        count = Sums.add(count, right.count);
        hasRight = right.next();
      }
      sum.addAt(index, count);
    }
    Cursor rest = hasLeft ? left : right;
    for (boolean more = hasLeft || hasRight; more; more = rest.next()) {
      sum.addAt(rest.index, rest.count);
    }
    return sum.build();
  }

  private Buckets at(int coarser) {
    if (coarser == precision) {
      return this;
    }
    Builder same = new Builder(coarser);
    for (Cursor bucket = cursor(); bucket.next(); ) {
      same.add(bucket.lowest(), bucket.count());
    }
    return same.build();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Buckets that
        && precision == that.precision
        && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return 31 * precision + Arrays.hashCode(bytes);
  }

  /** Walks the filled buckets. It starts before the first. */
  public static final class Cursor {
    private final BucketLayout layout;
    private final byte[] bytes;
    private int position;
    private int index = -1;
    private long count;

    private Cursor(Buckets buckets) {
      layout = BucketLayout.of(buckets.precision);
      bytes = buckets.bytes;
    }

    public boolean next() {
      if (position == bytes.length) {
        return false;
      }
      index++;
      count = read();
      if (count == 0) {
        index += (int) read();
        count = read();
      }
      return true;
    }

    /** The bucket's place in the layout, which is its index in an HdrHistogram. */
    public int index() {
      return index;
    }

    /** The smallest value that falls in this bucket. */
    public long lowest() {
      return layout.lowest(index);
    }

    /** The largest value that falls in this bucket. */
    public long highest() {
      return layout.highest(index);
    }

    public long count() {
      return count;
    }

    private long read() {
      long value = 0;
      for (int shift = 0; ; shift += 7) {
        byte part = bytes[position++];
        value |= (long) (part & 0x7f) << shift;
        if (part >= 0) {
          return value;
        }
      }
    }
  }

  /** Takes values in rising order. */
  public static final class Builder {
    private static final int LONGEST_ENTRY = 15;

    private final int precision;
    private final BucketLayout layout;
    private byte[] bytes;
    private int size;
    private int nextIndex;
    private int index;
    private long count;

    public Builder(int precision) {
      this(precision, 64);
    }

    private Builder(int precision, int expectedBytes) {
      this.bytes = new byte[expectedBytes + LONGEST_ENTRY];
      this.precision = precision;
      this.layout = BucketLayout.of(precision);
    }

    /** The index of the bucket that holds the largest long. */
    public int lastIndex() {
      return layout.indexOf(Long.MAX_VALUE);
    }

    public Builder add(long value, long times) {
      return addAt(value < 0 ? -1 : layout.indexOf(value), times);
    }

    public Builder addAt(int next, long times) {
      if (times < 0 || next < index) {
        throw new IllegalArgumentException("buckets must rise, and none may be negative");
      }
      if (next != index) {
        flush();
        index = next;
      }
      count = Sums.add(count, times);
      return this;
    }

    public Buckets build() {
      flush();
      return new Buckets(precision, Arrays.copyOf(bytes, size));
    }

    private void flush() {
      if (count == 0) {
        return;
      }
      if (size + LONGEST_ENTRY > bytes.length) {
        bytes = Arrays.copyOf(bytes, bytes.length * 4);
      }
      if (index != nextIndex) {
        write(0);
        write(index - nextIndex);
      }
      write(count);
      nextIndex = index + 1;
      count = 0;
    }

    private void write(long value) {
      long rest = value;
      for (; rest >= 0x80; rest >>>= 7) {
        bytes[size++] = (byte) (rest | 0x80);
      }
      bytes[size++] = (byte) rest;
    }
  }
}
