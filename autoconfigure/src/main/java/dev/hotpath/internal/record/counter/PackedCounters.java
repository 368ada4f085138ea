package dev.hotpath.internal.record.counter;

/**
 * Counters in a range of bytes. Each is the distance from the key before it and then its value. The
 * value one, which most buckets of a rare call have, is only a bit of the distance.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record PackedCounters(byte[] bytes, int start, int end) {
  static final PackedCounters EMPTY = new PackedCounters(new byte[0], 0, 0);

  private static final int NO_KEY = Integer.MAX_VALUE;

  static PackedCounters of(Counters counters) {
    Writer packed = new Writer(3 * counters.size() + 48);
    for (int i = 0; i < counters.size(); i++) {
      packed.add(counters.key(i), counters.value(i));
    }
    return packed.build();
  }

  int length() {
    return end - start;
  }

  PackedCounters plus(PackedCounters other) {
    if (length() == 0 || other.length() == 0) {
      return length() == 0 ? other : this;
    }
    Writer sum = new Writer(length() + other.length());
    Reader left = new Reader(this);
    Reader right = new Reader(other);
    while (left.key != NO_KEY || right.key != NO_KEY) {
      if (left.key == right.key) {
        sum.add(left.key, CounterKeys.combine(left.key, left.value, right.value));
        left.advance();
        right.advance();
      } else {
        Reader lower = left.key < right.key ? left : right;
        sum.add(lower.key, lower.value);
        lower.advance();
      }
    }
    return sum.build();
  }

  Counters unpack() {
    Counters counters = new Counters().reserve(length() / 2);
    for (Reader next = new Reader(this); next.key != NO_KEY; next.advance()) {
      counters.add(next.key, next.value);
    }
    return counters;
  }

  private static final class Reader {
    private final PackedNumbers numbers;
    private final int end;
    int key;
    long value;

    Reader(PackedCounters packed) {
      numbers = new PackedNumbers(packed.bytes);
      numbers.position = packed.start;
      end = packed.end;
      advance();
    }

    void advance() {
      if (numbers.position == end) {
        key = NO_KEY;
        return;
      }
      long distance = numbers.next();
      key += (int) (distance >>> 1);
      value = (distance & 1) == 1 ? 1 : numbers.next();
    }
  }

  private static final class Writer {
    private final PackedNumbers numbers;
    private int lastKey;

    Writer(int expectedBytes) {
      numbers = new PackedNumbers(new byte[expectedBytes]);
    }

    void add(int key, long value) {
      numbers.add((long) (key - lastKey) << 1 | (value == 1 ? 1 : 0));
      if (value != 1) {
        numbers.add(value);
      }
      lastKey = key;
    }

    PackedCounters build() {
      return new PackedCounters(numbers.bytes, 0, numbers.position);
    }
  }
}
