package dev.hotpath.internal.instrument.plan;

import dev.hotpath.internal.instrument.connection.ConnectionSource;
import dev.hotpath.internal.instrument.plan.statement.NotExplainedException;
import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.instrument.sql.StatementListener;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;

/** The statements that are worth a plan, and the rows of the {@code plans} section. */
public final class CostlyStatements implements StatementListener, SectionSource {

  /** A quicker run cannot have read a large table. */
  private static final long LEAST_RUN_NS = TimeUnit.MICROSECONDS.toNanos(500);

  private static final int MOST_STATEMENTS = 200;

  private final Recorder recorder;
  private final Map<ConnectionSource, ExplainedSource> sources = new ConcurrentHashMap<>();
  private final Map<String, CostlyStatement> byId = new ConcurrentHashMap<>();

  public CostlyStatements(Recorder recorder) {
    this.recorder = recorder;
    recorder.collector().add(this);
  }

  @Override
  public void dataSourceMeasured(ConnectionSource source, DataSource target) {
    if (!source.id().equals(Fields.OTHER)) {
      sources.put(source, new ExplainedSource(source, target, recorder.warnings()));
    }
  }

  @Override
  public void statementRan(
      String id, String sql, ConnectionSource row, long nanos, Supplier<Dialect> dialect) {
    // Names in angle brackets stand for many statements.
    if (nanos < LEAST_RUN_NS || id.startsWith("<")) {
      return;
    }
    ExplainedSource source = sources.get(row);
    CostlyStatement known = byId.get(id);
    if (known == null && source != null && !source.isUnsuited() && byId.size() < MOST_STATEMENTS) {
      known = recorder.unattributed(() -> admit(id, sql, dialect.get(), source));
    }
    if (known != null && known.source == source) {
      known.add(nanos);
    }
  }

  @Override
  public void read(Reading reading) {
    for (CostlyStatement statement : byId.values()) {
      Row row = statement.toRow();
      if (row != null) {
        reading.add(Sections.PLANS, row);
      }
    }
    if (reading.isReset()) {
      byId.clear();
    }
  }

  /** Makes room, so that a statement that becomes slow later still gets its plan. */
  @Override
  public void seal(Slices slices) {
    if (byId.size() >= MOST_STATEMENTS) {
      costliestFirst().skip(MOST_STATEMENTS * 3 / 4).forEach(cheap -> byId.remove(cheap.id));
    }
  }

  /** Explains the costliest statement that is due, and returns false if it asked about none. */
  boolean explainNext() {
    long now = recorder.clock().nanoTime();
    CostlyStatement next =
        recorder.isPaused()
            ? null
            : costliestFirst()
                .filter(statement -> statement.isDue(now) && statement.source.canLend(now))
                .findFirst()
                .orElse(null);
    if (next == null) {
      return false;
    }
    Row.Builder answer = Row.builder().put(PlansSection.NOTE, "Its plan could not be read.");
    try {
      answer = next.source.explain(Objects.requireNonNull(next.text), now);
    } finally {
      // After a fault of ours too, or this statement would keep all others from their turn.
      if (answer != null) {
        next.answer(answer, now);
      }
    }
    return true;
  }

  private Stream<CostlyStatement> costliestFirst() {
    return byId.values().stream()
        .map(statement -> Map.entry(statement, statement.totalNs()))
        .sorted(Map.Entry.<CostlyStatement, Long>comparingByValue().reversed())
        .map(Map.Entry::getKey);
  }

  /** The literals are removed here, on the application's thread, so that none is kept. */
  private CostlyStatement admit(String id, String sql, Dialect dialect, ExplainedSource source) {
    CostlyStatement admitted;
    try {
      admitted = new CostlyStatement(id, source, StatementText.of(sql, dialect));
    } catch (NotExplainedException refused) {
      admitted = new CostlyStatement(id, source, null);
      admitted.answer(Row.builder().put(PlansSection.NOTE, refused.getMessage()), 0);
    }
    return Objects.requireNonNullElse(byId.putIfAbsent(id, admitted), admitted);
  }
}
