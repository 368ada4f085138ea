package dev.hotpath.internal.instrument.sql;

import dev.hotpath.Block;
import dev.hotpath.internal.instrument.repeat.BoundValues;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import java.sql.BatchUpdateException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Times each execution of a statement, and counts its rows. */
public abstract class MeasuredStatement<S extends Statement> extends JdbcWrapper<S>
    implements Statement {

  /** The SQL that the connection prepared this statement with, if any. */
  @Nullable String preparedSql;

  /** The row for what has been added to the batch; null while that is empty. */
  private SqlCalls.@Nullable Text batch;

  private int batchSize;

  /** The latest execution, if it was timed. */
  private @Nullable SqlExecution execution;

  private @Nullable MeasuredResultSet result;

  /** Whether the current update count has been added. The application may ask for it again. */
  private boolean counted;

  @SuppressWarnings("unchecked") // The subclass is chosen by the class of the target.
  protected MeasuredStatement(SqlCalls calls, @Nullable JdbcWrapper<?> parent, Object target) {
    super(calls, parent, (S) target);
  }

  @Override
  public final @Nullable ResultSet executeQuery(String sql) throws SQLException {
    return reading(time(sql, () -> target.executeQuery(sql)));
  }

  @Override
  public final boolean execute(String sql) throws SQLException {
    return time(sql, () -> target.execute(sql));
  }

  @Override
  public final boolean execute(String sql, int keys) throws SQLException {
    return time(sql, () -> target.execute(sql, keys));
  }

  @Override
  public final boolean execute(String sql, int[] columns) throws SQLException {
    return time(sql, () -> target.execute(sql, columns));
  }

  @Override
  public final boolean execute(String sql, String[] columns) throws SQLException {
    return time(sql, () -> target.execute(sql, columns));
  }

  @Override
  public final int executeUpdate(String sql) throws SQLException {
    return (int) changed(time(sql, () -> target.executeUpdate(sql)));
  }

  @Override
  public final int executeUpdate(String sql, int keys) throws SQLException {
    return (int) changed(time(sql, () -> target.executeUpdate(sql, keys)));
  }

  @Override
  public final int executeUpdate(String sql, int[] columns) throws SQLException {
    return (int) changed(time(sql, () -> target.executeUpdate(sql, columns)));
  }

  @Override
  public final int executeUpdate(String sql, String[] columns) throws SQLException {
    return (int) changed(time(sql, () -> target.executeUpdate(sql, columns)));
  }

  @Override
  public final long executeLargeUpdate(String sql) throws SQLException {
    return changed(time(sql, () -> target.executeLargeUpdate(sql)));
  }

  @Override
  public final long executeLargeUpdate(String sql, int keys) throws SQLException {
    return changed(time(sql, () -> target.executeLargeUpdate(sql, keys)));
  }

  @Override
  public final long executeLargeUpdate(String sql, int[] columns) throws SQLException {
    return changed(time(sql, () -> target.executeLargeUpdate(sql, columns)));
  }

  @Override
  public final long executeLargeUpdate(String sql, String[] columns) throws SQLException {
    return changed(time(sql, () -> target.executeLargeUpdate(sql, columns)));
  }

  @Override
  public final void addBatch(String sql) throws SQLException {
    target.addBatch(sql);
    addedToBatch(sql);
  }

  @Override
  public final void clearBatch() throws SQLException {
    batch = null;
    batchSize = 0;
    target.clearBatch();
  }

  @Override
  public final int[] executeBatch() throws SQLException {
    int[] counts = timeBatch(target::executeBatch);
    if (counts != null) {
      changedInBatch(Arrays.stream(counts).asLongStream());
    }
    return counts;
  }

  @Override
  public final long[] executeLargeBatch() throws SQLException {
    long[] counts = timeBatch(target::executeLargeBatch);
    if (counts != null) {
      changedInBatch(Arrays.stream(counts));
    }
    return counts;
  }

  @Override
  public final @Nullable ResultSet getResultSet() throws SQLException {
    return reading(target.getResultSet());
  }

  @Override
  public final int getUpdateCount() throws SQLException {
    return (int) changed(target.getUpdateCount());
  }

  @Override
  public final long getLargeUpdateCount() throws SQLException {
    return changed(target.getLargeUpdateCount());
  }

  @Override
  public final boolean getMoreResults() throws SQLException {
    leaveResult();
    return target.getMoreResults();
  }

  @Override
  public final boolean getMoreResults(int current) throws SQLException {
    leaveResult();
    return target.getMoreResults(current);
  }

  @Override
  public final void close() throws SQLException {
    leaveResult();
    BoundValues bound = boundValues();
    if (bound != null) {
      bound.clear();
    }
    target.close();
  }

  /** Returns what the application gets in place of the execution's result, and counts its rows. */
  final @Nullable ResultSet reading(@Nullable ResultSet rows) {
    Object exposed = exposed(rows, null);
    if (execution != null && exposed instanceof MeasuredResultSet measured) {
      result = measured;
      measured.readFor(execution);
    }
    return (ResultSet) exposed;
  }

  final long changed(long count) {
    if (execution != null && !counted) {
      counted = true;
      execution.addChanged(count);
    }
    return count;
  }

  final <R> R time(@Nullable String sql, Block<R, SQLException> call) throws SQLException {
    return time(sql, textOf(sql), 0, call);
  }

  @Nullable BoundValues boundValues() {
    return null;
  }

  final void addedToBatch(@Nullable String sql) {
    SqlCalls.Text added = textOf(sql);
    batch = batch == null || (added != null && batch.row == added.row) ? added : calls.mixedBatch;
    batchSize++;
  }

  private <R> R timeBatch(Block<R, SQLException> call) throws SQLException {
    SqlCalls.Text text = batch;
    int size = batchSize;
    batch = null;
    batchSize = 0;
    try {
      return time(preparedSql, text, size, call);
    } catch (BatchUpdateException partly) {
      long[] counts = partly.getLargeUpdateCounts();
      if (counts != null) {
        changedInBatch(Arrays.stream(counts));
      }
      throw partly;
    }
  }

  private <R> R time(
      @Nullable String sql, SqlCalls.@Nullable Text text, int batched, Block<R, SQLException> call)
      throws SQLException {
    leaveResult();
    // A batch of one row spares no round trip.
    OutgoingKind kind = batched > 1 ? SqlCalls.BATCH : SqlCalls.STATEMENT;
    execution =
        calls.begin(
            text == null ? null : text.row, kind, connection == null ? null : connection.hold);
    if (execution != null) {
      execution.call().sentBy(this);
    }
    if (execution != null && text != null && text.shape != null) {
      execution.describe(text.shape, this, batched > 0);
    }
    R outcome = SqlExecution.run(execution, call);
    if (calls.listener != null && execution != null && sql != null) {
      execution.tell(calls.listener, sql, target);
    }
    return outcome;
  }

  /** A driver marks an entry that failed, or whose count it does not know, with a negative one. */
  private void changedInBatch(LongStream counts) {
    changed(counts.filter(count -> count >= 0).reduce(Long::sum).orElse(-1));
  }

  private void leaveResult() {
    counted = false;
    if (execution != null) {
      execution.close();
    }
    if (result != null) {
      result.finish();
      result = null;
    }
  }

  private SqlCalls.@Nullable Text textOf(@Nullable String sql) {
    return sql == null || calls.recorder.isPaused() ? null : calls.textOf(sql, target);
  }
}
