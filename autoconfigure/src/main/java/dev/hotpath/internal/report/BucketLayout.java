package dev.hotpath.internal.report;

/**
 * HdrHistogram's buckets for a number of significant digits. Each bucket of a finer layout lies
 * within one bucket of a coarser one, so samples can always be merged at the coarser precision.
 */
public enum BucketLayout {
  ONE_DIGIT(4),
  TWO_DIGITS(7),
  THREE_DIGITS(10);

  /** Each doubling of the value is split into 2^bits buckets. */
  private final int bits;

  BucketLayout(int bits) {
    this.bits = bits;
  }

  static BucketLayout of(int precision) {
    return switch (precision) {
      case 1 -> ONE_DIGIT;
      case 2 -> TWO_DIGITS;
      case 3 -> THREE_DIGITS;
      default ->
          throw new IllegalArgumentException("precision is " + precision + ", not 1, 2 or 3");
    };
  }

  public int indexOf(long value) {
    int shift = Math.max(0, 63 - Long.numberOfLeadingZeros(value) - bits);
    return (shift << bits) + (int) (value >>> shift);
  }

  public long lowest(int index) {
    int shift = shiftOf(index);
    return (long) (index - (shift << bits)) << shift;
  }

  long highest(int index) {
    return lowest(index) + ((1L << shiftOf(index)) - 1);
  }

  private int shiftOf(int index) {
    return Math.max(0, (index >> bits) - 1);
  }
}
