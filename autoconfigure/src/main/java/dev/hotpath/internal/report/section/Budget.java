package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ShortNames;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One limit on one figure of the rows that an id or a name picks. */
public final class Budget {

  private static final String ERROR_RATE = "error-rate";
  private static final Pattern LIMIT =
      Pattern.compile("([0-9]{1,15}(?:\\.[0-9]{1,9})?)\\s*([a-zµμ%]{0,2})");
  private static final Map<String, Long> NANOS_PER_UNIT =
      Map.of(
          "ns", 1L,
          "us", 1_000L,
          "ms", 1_000_000L,
          "s", 1_000_000_000L,
          "m", 60_000_000_000L,
          "h", 3_600_000_000_000L);

  private final String id;
  private final String metric;
  private final @Nullable Percentile percentile;
  private final BigDecimal amount;
  private final String unit;

  private Budget(String id, String metric, BigDecimal amount, String unit) {
    this.id = id;
    this.metric = metric;
    this.percentile = metric.startsWith("p") ? Percentile.parse(metric) : null;
    this.amount = amount.stripTrailingZeros();
    this.unit = unit;
  }

  /**
   * Reads a budget. The exception names the value and what is allowed.
   *
   * @param id a row's id or name
   * @param metric {@code mean}, {@code max}, {@code error-rate}, or a percentile such as {@code
   *     p99.9}
   * @param limit a time such as {@code 250ms}; for the error rate {@code 1%} or {@code 0.01}
   */
  public static Budget parse(String id, String metric, String limit) {
    String key = metricKey(metric);
    Matcher parts = LIMIT.matcher(limit.strip().toLowerCase(Locale.ROOT));
    BigDecimal amount = parts.matches() ? new BigDecimal(parts.group(1)) : null;
    String unit = amount == null ? "" : parts.group(2).replace('µ', 'u').replace('μ', 'u');
    if (!key.equals(ERROR_RATE)) {
      if (amount == null || !NANOS_PER_UNIT.containsKey(unit)) {
        throw new IllegalArgumentException(
            "Invalid duration '%s'. Use a number with ns, us, ms, s, m or h, such as 250ms."
                .formatted(limit));
      }
      return new Budget(id, key, amount, unit);
    }
    // A bare 1 is refused: it would allow everything, and was probably meant as 1%.
    if (amount != null && unit.isEmpty() && amount.compareTo(BigDecimal.ONE) < 0) {
      return new Budget(id, key, amount.movePointRight(2), "%");
    }
    if (amount != null && unit.equals("%") && amount.doubleValue() <= 100) {
      return new Budget(id, key, amount, unit);
    }
    throw new IllegalArgumentException(
        "Invalid error rate '" + limit + "'. Use a percentage such as 1%, or a fraction below 1.");
  }

  private static String metricKey(String metric) {
    String key = metric.strip().toLowerCase(Locale.ROOT);
    if (key.matches("p[0-9.]+")) {
      return Percentile.parse(key).key();
    }
    return switch (key) {
      case "mean", "max" -> key;
      case ERROR_RATE, "errorrate", "error_rate" -> ERROR_RATE;
      default ->
          throw new IllegalArgumentException(
              "Invalid metric '%s'. Use mean, max, error-rate, or a percentile such as p99."
                  .formatted(metric));
    };
  }

  public String id() {
    return id;
  }

  public String metric() {
    return metric;
  }

  /** Such as {@code 250ms} or {@code 1%}. */
  public String limit() {
    return amount.toPlainString() + unit;
  }

  /** Whether this budget is for the row. A short name is for every overload that has it. */
  public boolean covers(String rowId, boolean signature) {
    return id.equals(rowId) || (signature && ShortNames.isFormOf(id, rowId));
  }

  boolean isRate() {
    return metric.equals(ERROR_RATE);
  }

  /** In nanoseconds or percent. */
  public BigDecimal allowed() {
    return amount.multiply(unitSize());
  }

  /** In nanoseconds or percent. */
  BigDecimal measure(Histogram duration, long errors) {
    if (isRate()) {
      return BigDecimal.valueOf(errors)
          .movePointRight(2)
          .divide(BigDecimal.valueOf(duration.count()), MathContext.DECIMAL128);
    }
    if (percentile != null) {
      return BigDecimal.valueOf(duration.valueAt(percentile));
    }
    return BigDecimal.valueOf(metric.equals("max") ? duration.max() : duration.mean());
  }

  /**
   * Formats a figure in the limit's unit. It rounds up, so that a breach never equals the limit.
   */
  String format(BigDecimal measured) {
    BigDecimal value = measured.divide(unitSize(), new MathContext(4, RoundingMode.CEILING));
    return value.stripTrailingZeros().toPlainString() + unit;
  }

  private BigDecimal unitSize() {
    return BigDecimal.valueOf(NANOS_PER_UNIT.getOrDefault(unit, 1L));
  }
}
