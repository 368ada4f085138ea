package dev.hotpath.internal.report.saturation;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;

/** How much of each limited resource was in use, and for how long work had to wait for it. */
public final class SaturationSection extends AbstractSection {

  /** The rows of the servers' threads have names that begin with one of these. */
  public static final String TOMCAT = "Tomcat";

  public static final String JETTY = "Jetty";

  /** The key of a {@link LimitedResource}. */
  public static final Field<String> RESOURCE = Field.key("resource");

  /** The processors, threads or connections that one instance may use. */
  public static final Field<Long> LIMIT = Field.peak("limit", Kind.COUNT);

  /** The time for which the resource was watched. */
  public static final Field<Long> OBSERVED = Field.counter("observedNs", Kind.NANOS);

  /** That time multiplied by the limit. It is absent where the limit or the use is unknown. */
  public static final Field<Long> CAPACITY = Field.counter("capacityNs", Kind.NANOS);

  /** The part of the capacity that was in use. */
  public static final Field<Long> BUSY = Field.counter("busyNs", Kind.NANOS);

  /** The part of the observed time in which work was held up. */
  public static final Field<Long> SATURATED = Field.counter("saturatedNs", Kind.NANOS);

  /** The waits of all callers, added up. */
  public static final Field<Long> WAIT = Field.counter("waitNs", Kind.NANOS);

  public static final Field<Long> MAX_WAITING = Field.peak("maxWaiting", Kind.COUNT);

  public static final Field<String> ROOT = Field.key("root");

  private static final Shape HOLDER = Shape.of(ROOT, BUSY);

  /** For the server's threads: the roots that kept them busy while requests waited. */
  public static final Field<List<Row>> HOLDERS = Field.rows("holders", () -> HOLDER);

  /** For the processor: the time for which the threads that waited ran. */
  public static final Field<Long> RUN = Field.counter("runNs", Kind.NANOS);

  /** For the processor: the part of the wait that a container's limit caused. */
  public static final Field<Long> WAIT_FOR_LIMIT = Field.counter("waitForLimitNs", Kind.NANOS);

  /** The same for other processes, and for other guests of a virtual machine's host. */
  public static final Field<Long> WAIT_FOR_OTHERS = Field.counter("waitForOthersNs", Kind.NANOS);

  /** The same for the application's own threads. */
  public static final Field<Long> WAIT_FOR_OWN = Field.counter("waitForOwnNs", Kind.NANOS);

  /** The start of a period in ISO 8601. All instances cut their periods at the same moments. */
  public static final Field<String> FROM = Field.key("at");

  public static final Duration PERIOD_LENGTH = Duration.ofSeconds(10);

  public static final Shape PERIOD = Shape.of(FROM, OBSERVED, CAPACITY, BUSY, SATURATED);

  /** The periods of the last fifteen minutes at most. */
  public static final Field<List<Row>> HISTORY = Field.rows("history", () -> PERIOD);

  /** What is added up over time. */
  public static final Shape FIGURES =
      Shape.of(
          LIMIT,
          OBSERVED,
          CAPACITY,
          BUSY,
          SATURATED,
          WAIT,
          MAX_WAITING,
          RUN,
          WAIT_FOR_LIMIT,
          WAIT_FOR_OTHERS,
          WAIT_FOR_OWN,
          HOLDERS);

  private static final Shape WITHOUT_HISTORY =
      Shape.of(Fields.ID, RESOURCE).with(FIGURES.fields().toArray(Field<?>[]::new));

  private static final Field<Double> PERCENT_BUSY = Field.decimal("percentBusy", Kind.PERCENT);

  private static final Field<Double> PERCENT_SATURATED =
      Field.decimal("percentSaturated", Kind.PERCENT);

  public SaturationSection() {
    super(
        "saturation",
        WITHOUT_HISTORY.with(HISTORY),
        "Nothing has been watched yet. The processor, the server's threads, the pools and the"
            + " garbage collector appear here once the application has started.",
        TableLayout.of(
            "Saturation",
            PERCENT_SATURATED.key(),
            Column.of("Resource", RESOURCE),
            Column.of("Limit", LIMIT),
            Column.of("% Busy", PERCENT_BUSY),
            Column.of("% Saturated", PERCENT_SATURATED),
            Column.of("Wait total", WAIT),
            Column.of("Max waiting", MAX_WAITING)));
  }

  @Override
  protected Row present(Row stored, Presentation presentation) {
    List<Row> history =
        stored.get(HISTORY, List.of()).stream()
            .sorted(Comparator.comparing(period -> period.get(FROM, "")))
            .map(period -> withShares(period, Row.builder().put(FROM, period.get(FROM))).build())
            .toList();
    return withShares(stored, presentation.copy(WITHOUT_HISTORY, stored))
        .put(HISTORY, history)
        .build();
  }

  private static Row.Builder withShares(Row stored, Row.Builder row) {
    Long saturatedNs = stored.get(SATURATED);
    return row.put(
            PERCENT_BUSY,
            Presentation.ratio(100.0 * stored.get(BUSY, 0L), stored.get(CAPACITY, 0L)))
        .put(
            PERCENT_SATURATED,
            saturatedNs == null
                ? null
                : Presentation.ratio(100.0 * saturatedNs, stored.get(OBSERVED, 0L)));
  }
}
