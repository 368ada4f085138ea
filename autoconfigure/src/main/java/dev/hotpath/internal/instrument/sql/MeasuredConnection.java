package dev.hotpath.internal.instrument.sql;

import dev.hotpath.VoidBlock;
import dev.hotpath.internal.instrument.connection.ConnectionHold;
import dev.hotpath.internal.instrument.repeat.ValueHash;
import dev.hotpath.internal.record.row.Operation;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Times commits and rollbacks, and ends the hold when the connection is given back. */
public abstract class MeasuredConnection extends JdbcWrapper<Connection> implements Connection {

  @Nullable ConnectionHold hold;

  /** False if the hold is that of a measured data source further in, whose connection ends it. */
  boolean ownsHold;

  /** Stands for its data source. It is unseen until a source that may route has been asked. */
  long database;

  private long catalog = ValueHash.START;
  private long schema = ValueHash.START;

  final OpenResults openResults = new OpenResults();

  protected MeasuredConnection(SqlCalls calls, @Nullable JdbcWrapper<?> parent, Object target) {
    super(calls, parent, (Connection) target);
  }

  @Override
  public final void commit() throws SQLException {
    time(calls.commit, target::commit);
  }

  @Override
  public final void rollback() throws SQLException {
    time(calls.rollback, target::rollback);
  }

  @Override
  public final void rollback(Savepoint savepoint) throws SQLException {
    time(calls.rollback, () -> target.rollback(savepoint));
  }

  @Override
  public final void close() throws SQLException {
    release();
    target.close();
  }

  @Override
  public final void abort(Executor executor) throws SQLException {
    target.abort(executor);
    release();
  }

  @Override
  public final void setCatalog(@Nullable String name) throws SQLException {
    target.setCatalog(name);
    catalog = ValueHash.ofText(name);
  }

  @Override
  public final void setSchema(@Nullable String name) throws SQLException {
    target.setSchema(name);
    schema = ValueHash.ofText(name);
  }

  /** Tells where its statements go, so that one query for each shard is no repeat. */
  final long destination() {
    if (database == ValueHash.UNSEEN) {
      database = hashOfUrl();
    }
    return ValueHash.join(ValueHash.join(database, catalog), schema);
  }

  /** Asking a pool's connection for metadata can make the pool roll it back on its return. */
  private long hashOfUrl() {
    try {
      return ValueHash.ofText(target.unwrap(Connection.class).getMetaData().getURL()) | 1;
    } catch (SQLException | RuntimeException | AbstractMethodError unknown) {
      return ValueHash.START;
    }
  }

  /**
   * This comes before the pool has the connection again, so that no two callers seem to hold it.
   */
  private void release() {
    try {
      openResults.finishAll();
      if (hold != null && ownsHold) {
        hold.release();
      }
    } catch (RuntimeException | StackOverflowError fault) {
      calls.recorder.warnings().fault(fault);
    }
  }

  private void time(Operation row, VoidBlock<SQLException> call) throws SQLException {
    SqlExecution.run(
        calls.begin(row, SqlCalls.COMPLETION, hold),
        () -> {
          call.run();
          return true;
        });
  }
}
