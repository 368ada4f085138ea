package dev.hotpath.internal.instrument.repeat;

import java.math.BigDecimal;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Hashes a value to 64 bits, so that two calls can be compared without keeping what they sent. Only
 * the JDK's own value classes are read, so no code of the application ever runs for it.
 */
public final class ValueHash {

  /** Stands for a value that cannot be seen. It equals no other, not even itself. */
  public static final long UNSEEN = 0;

  /** Any hash that is seen will do to start from. */
  public static final long START = 0x2545F4914F6CDD1DL;

  private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;
  private static final long TEXT = 0x632BE59BD9B4E019L;
  private static final long NULL = 0x7F4A7C159E3779B9L;

  /** Longer texts and arrays would take too long to read. */
  private static final int LONGEST = 2048;

  private ValueHash() {}

  /** The hash of both, in this order. */
  public static long join(long first, long second) {
    return first == UNSEEN || second == UNSEEN ? UNSEEN : mix(first, second);
  }

  public static long ofNumber(long value) {
    return mix(START, value);
  }

  public static long ofDecimal(double value) {
    return mix(MULTIPLIER, Double.doubleToLongBits(value));
  }

  /** {@code String.hashCode} will not do, because short keys often have the same one. */
  public static long ofText(@Nullable String text) {
    if (text == null || text.length() > LONGEST) {
      return text == null ? NULL : UNSEEN;
    }
    int length = text.length();
    long hash = TEXT * (length + 1);
    int at = 0;
    for (; at + 4 <= length; at += 4) {
      hash =
          mix(
              hash,
              text.charAt(at)
                  | (long) text.charAt(at + 1) << 16
                  | (long) text.charAt(at + 2) << 32
                  | (long) text.charAt(at + 3) << 48);
    }
    long rest = 0;
    for (; at < length; at++) {
      rest = rest << 16 | text.charAt(at);
    }
    return mix(hash, rest);
  }

  public static long of(@Nullable Object value) {
    if (value == null || value instanceof String) {
      return ofText((String) value);
    }
    if (value instanceof Long
        || value instanceof Integer
        || value instanceof Short
        || value instanceof Byte) {
      return ofNumber(((Number) value).longValue());
    }
    return ofOther(value);
  }

  /** A class that is not final must match exactly, because a subclass is the application's code. */
  @SuppressWarnings("JavaUtilDate") // These are JDBC's types.
  private static long ofOther(Object value) {
    Class<?> type = value.getClass();
    if (value instanceof UUID id) {
      return mix(ofNumber(id.getMostSignificantBits()), id.getLeastSignificantBits());
    } else if (value instanceof Boolean flag) {
      return ofNumber(flag ? 1 : 0);
    } else if (value instanceof Double || value instanceof Float) {
      return ofDecimal(((Number) value).doubleValue());
    } else if (value instanceof LocalDate day) {
      return mix(TEXT, day.toEpochDay());
    } else if (value instanceof LocalTime time) {
      return mix(NULL, time.toNanoOfDay());
    } else if (value instanceof LocalDateTime time) {
      return mix(ofOther(time.toLocalDate()), time.toLocalTime().toNanoOfDay());
    } else if (value instanceof OffsetDateTime time) {
      return mix(ofOther(time.toLocalDateTime()), time.getOffset().getTotalSeconds());
    } else if (value instanceof Instant time) {
      return mix(ofNumber(time.getEpochSecond()), time.getNano());
    } else if (type == Timestamp.class) {
      return ofOther(((Timestamp) value).toInstant());
    } else if (type == Date.class || type == Time.class) {
      return ofNumber(((java.util.Date) value).getTime());
    } else if (type == BigDecimal.class && ((BigDecimal) value).precision() < 19) {
      BigDecimal decimal = (BigDecimal) value;
      return mix(ofNumber(decimal.unscaledValue().longValue()), decimal.scale());
    }
    return value instanceof byte[] bytes && bytes.length <= LONGEST ? ofBytes(bytes) : UNSEEN;
  }

  private static long ofBytes(byte[] bytes) {
    long hash = NULL * (bytes.length + 1);
    for (byte each : bytes) {
      hash = mix(hash, each);
    }
    return hash;
  }

  /** The first factor keeps a small change in one argument from cancelling one in the other. */
  private static long mix(long hash, long value) {
    long mixed = (Long.rotateLeft(hash * TEXT, 29) ^ value) * MULTIPLIER;
    return mixed ^ (mixed >>> 32);
  }
}
