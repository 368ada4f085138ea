package dev.hotpath.internal.instrument.plan;

import dev.hotpath.internal.instrument.plan.statement.StatementText;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A statement that has been slow, with its plan once there is one. Its monitor guards it. */
final class CostlyStatement {

  private static final long LEAST_TOTAL_NS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long RENEWAL_NS = TimeUnit.MINUTES.toNanos(10);

  /** A plan that lacks an index is renewed even if it is no longer slow, since that may be why. */
  private static final long RENEWAL_IF_LACKING_NS = TimeUnit.MINUTES.toNanos(1);

  final String id;
  final ExplainedSource source;

  /** Null if it cannot be explained, and then {@link #result} says why. */
  final @Nullable StatementText text;

  private long totalNs;
  private long totalWhenAskedNs;
  private long askedAt;
  private @Nullable Row result;

  CostlyStatement(String id, ExplainedSource source, @Nullable StatementText text) {
    this.id = id;
    this.source = source;
    this.text = text;
  }

  synchronized void add(long nanos) {
    totalNs += nanos;
  }

  synchronized long totalNs() {
    return totalNs;
  }

  synchronized boolean isDue(long now) {
    boolean costly = totalNs - totalWhenAskedNs >= LEAST_TOTAL_NS;
    if (text == null || result == null) {
      return text != null && costly;
    }
    return result.get(PlansSection.INDEXES, List.of()).isEmpty()
        ? costly && now - askedAt >= RENEWAL_NS
        : now - askedAt >= RENEWAL_IF_LACKING_NS;
  }

  synchronized void answer(Row.Builder fields, long now) {
    result = fields.put(Fields.ID, id).put(PlansSection.DATA_SOURCE, source.name()).build();
    askedAt = now;
    totalWhenAskedNs = totalNs;
  }

  /** Its row of {@code plans}, once it has one. */
  synchronized @Nullable Row toRow() {
    return totalNs < LEAST_TOTAL_NS ? null : result;
  }
}
