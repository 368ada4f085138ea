package dev.hotpath.internal.report;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The non-empty buckets of a histogram in ascending order, packed so that a row can keep one
 * histogram per window. Each count is a variable-length number. A zero is followed by the number of
 * empty buckets to skip. A sum whose buckets are mostly filled stays unpacked, so that adding to it
 * again and again is quick.
 */
public final class Buckets {

  private static final byte[] NO_BYTES = {};
  private static final char[] NO_COUNTS = {};

  /** A sum stays unpacked if it has at most so many buckets for each packed byte of its parts. */
  private static final int MOST_BUCKETS_FOR_A_BYTE = 2;

  private final int precision;
  private final byte[] bytes;

  /** In place of the bytes: the count of each bucket from the first filled one to the last. */
  private final char[] unpacked;

  /** The index after that of the last filled bucket. */
  private final int end;

  private Buckets(int precision, byte[] bytes, char[] unpacked, int end) {
    this.precision = precision;
    this.bytes = bytes;
    this.unpacked = unpacked;
    this.end = end;
  }

  /** Significant digits, 1 to 3. */
  public int precision() {
    return precision;
  }

  /** The packed counts. The compact form of a snapshot stores these, so their layout must stay. */
  public byte[] toBytes() {
    return packed().clone();
  }

  private byte[] packed() {
    if (unpacked.length == 0) {
      return bytes;
    }
    Builder same = new Builder(precision, 2 * unpacked.length);
    for (int i = 0; i < unpacked.length; i++) {
      same.append(end - unpacked.length + i, unpacked[i]);
    }
    return same.build().bytes;
  }

  /**
   * Takes over what {@link #toBytes} gave.
   *
   * @throws IllegalArgumentException if they are not the buckets of so many values
   */
  public static Buckets fromBytes(int precision, byte[] bytes, long count) {
    int last = BucketLayout.of(precision).indexOf(Long.MAX_VALUE);
    long total = 0;
    int before = -1;
    try {
      Cursor bucket = new Buckets(precision, bytes, NO_COUNTS, 0).cursor();
      for (; bucket.next(); before = bucket.index) {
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
    return new Buckets(precision, bytes, NO_COUNTS, before + 1);
  }

  /**
   * Packs entries that are counts, each of which may follow a negative number of empty buckets.
   * Returns null for anything else, or if they are not the buckets of so many values.
   */
  public static @Nullable Buckets fromUsualEntries(
      int precision, long[] entries, int length, long count) {
    Builder packed = new Builder(precision, 3 * length);
    long total = 0;
    long end = 0;
    long isGap = 0;
    for (int i = 0; i < length; i++) {
      long entry = entries[i];
      if (entry == 0 || entry != (int) entry || (isGap & entry) < 0) {
        return null;
      }
      // The processor cannot predict where the gaps are, so masks stand in for branches.
      isGap = entry >> 63;
      long number = (entry ^ isGap) - isGap;
      packed.makeRoom();
      packed.bytes[packed.size] = 0;
      packed.size -= (int) isGap;
      packed.write(number);
      total += number & ~isGap;
      end += (number & isGap) + 1 + isGap;
    }
    return isGap == 0 && total == count && end - 1 <= packed.lastIndex()
        ? new Buckets(precision, Arrays.copyOf(packed.bytes, packed.size), NO_COUNTS, (int) end)
        : null;
  }

  public Cursor cursor() {
    return new Cursor(this);
  }

  /** The counts of both, at the coarser precision. */
  public Buckets plus(Buckets other) {
    int coarser = Math.min(precision, other.precision);
    Buckets left = at(coarser);
    Buckets right = other.at(coarser);
    if (left.end == 0 || right.end == 0) {
      return left.end == 0 ? right : left;
    }
    Buckets sum = left.unpackedSum(right);
    return sum != null ? sum : left.packedSum(right);
  }

  /** Returns null if too many buckets would be empty, or if a count would not fit. */
  private @Nullable Buckets unpackedSum(Buckets other) {
    Cursor left = cursor();
    Cursor right = other.cursor();
    left.next();
    right.next();
    int first = Math.min(left.index, right.index);
    int length = Math.max(end, other.end) - first;
    int packedBytes = bytes.length + other.bytes.length;
    if (length > unpacked.length + other.unpacked.length + MOST_BUCKETS_FOR_A_BYTE * packedBytes) {
      return null;
    }
    char[] counts = new char[length];
    if (unpacked.length > 0) {
      System.arraycopy(unpacked, 0, counts, left.index - first, unpacked.length);
    } else if (!left.addRestTo(counts, first)) {
      return null;
    }
    return right.addRestTo(counts, first)
        ? new Buckets(precision, NO_BYTES, counts, first + length)
        : null;
  }

  private Buckets packedSum(Buckets other) {
    Builder sum = new Builder(precision, bytes.length + other.bytes.length);
    Cursor left = cursor();
    Cursor right = other.cursor();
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
        && Arrays.equals(packed(), that.packed());
  }

  @Override
  public int hashCode() {
    return 31 * precision + Arrays.hashCode(packed());
  }

  /** Walks the filled buckets. It starts before the first. */
  public static final class Cursor {
    private final BucketLayout layout;
    private final byte[] bytes;
    private final char[] unpacked;
    private final int end;
    private int position;
    private int index = -1;
    private long count;

    private Cursor(Buckets buckets) {
      layout = BucketLayout.of(buckets.precision);
      bytes = buckets.bytes;
      unpacked = buckets.unpacked;
      end = buckets.end;
    }

    public boolean next() {
      while (position < unpacked.length) {
        index = end - unpacked.length + position;
        count = unpacked[position++];
        if (count > 0) {
          return true;
        }
      }
      if (position >= bytes.length) {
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

    /**
     * Adds this bucket and all later ones to an array that begins at the given index, and returns
     * whether every sum fits.
     */
    private boolean addRestTo(char[] counts, int first) {
      int place = index - first;
      long bits = add(counts, place++, count);
      while (position < unpacked.length) {
        bits |= add(counts, place++, unpacked[position++]);
      }
      // The processor cannot predict where the gaps are, so masks stand in for branches.
      long isGap = 0;
      while (position < bytes.length) {
        long number = read();
        long isCount = ~isGap & (-number >> 63);
        bits |= add(counts, place, number & isCount);
        place += (int) ((number & isGap) - isCount);
        isGap = ~(isGap | isCount);
      }
      return bits == (char) bits;
    }

    private static long add(char[] counts, int place, long more) {
      long sum = counts[place] + more;
      counts[place] = (char) sum;
      return sum;
    }

    private long read() {
      long value = bytes[position++];
      if (value >= 0) {
        return value;
      }
      value &= 0x7f;
      for (int shift = 7; ; shift += 7) {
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
      return new Buckets(precision, Arrays.copyOf(bytes, size), NO_COUNTS, nextIndex);
    }

    private void flush() {
      append(index, count);
      count = 0;
    }

    private void append(int at, long times) {
      if (times == 0) {
        return;
      }
      makeRoom();
      if (at != nextIndex) {
        write(0);
        write(at - nextIndex);
      }
      write(times);
      nextIndex = at + 1;
    }

    private void makeRoom() {
      if (size + LONGEST_ENTRY > bytes.length) {
        bytes = Arrays.copyOf(bytes, bytes.length * 4);
      }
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
