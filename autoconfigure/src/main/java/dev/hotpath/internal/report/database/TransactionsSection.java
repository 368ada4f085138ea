package dev.hotpath.internal.report.database;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.TimingFields;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Transactions, by the method that began them. */
public final class TransactionsSection extends AbstractSection {

  public static final Field<Long> ROLLBACKS = Field.counter("rollbacks", Kind.COUNT);
  public static final Field<Long> SQL_CALLS = Field.counter("sqlCalls", Kind.COUNT);

  /** The time in statements, in fetching their rows, and in the commit or rollback. */
  public static final Field<Long> SQL_NANOS = Field.counter("sqlNs", Kind.NANOS);

  public static final Field<Long> CONNECTION_WAIT = Field.counter("connectionWaitNs", Kind.NANOS);

  private static final Field<?>[] COUNTERS = {ROLLBACKS, SQL_CALLS, SQL_NANOS, CONNECTION_WAIT};
  private static final Shape SHAPE = TimingFields.SHAPE.with(COUNTERS);

  /** The package and the outer classes in front of {@code Class.method}. */
  private static final Pattern QUALIFIER =
      Pattern.compile("^[\\w.$]+[.$](?=\\p{Lu}\\w*\\.[\\w$]+$)");

  public TransactionsSection() {
    super(
        "transactions",
        SHAPE,
        "No transaction has ended. Those of a transaction manager bean appear here, unless profiling.sql.enabled is false.",
        TimingFields.table(
            "Transactions",
            Column.of("Rollbacks", ROLLBACKS),
            Column.of("Statements", SQL_CALLS),
            Column.of("SQL", SQL_NANOS),
            Column.of("Wait", CONNECTION_WAIT)));
  }

  /** Shortens {@code com.acme.Orders.place} to {@code Orders.place}. Other names stay whole. */
  public static String shortName(String id) {
    return QUALIFIER.matcher(id).replaceFirst("");
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    long all = stored.stream().mapToLong(row -> row.get(Fields.TOTAL, 0L)).reduce(0, Sums::add);
    Map<String, Long> uses =
        stored.stream()
            .collect(
                Collectors.groupingBy(
                    row -> shortName(row.require(Fields.ID)), Collectors.counting()));
    return TimingFields.present(
        stored,
        presentation,
        Shape.of(COUNTERS),
        (figures, row) -> {
          String id = figures.require(Fields.ID);
          String name = shortName(id);
          row.put(Fields.NAME, uses.getOrDefault(name, 0L) == 1 ? name : id)
              .put(
                  "percentTotal",
                  100 * ((double) figures.get(Fields.TOTAL, 0L) / Math.max(1, all)));
        });
  }
}
