package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.repeat.BoundValues;
import dev.hotpath.internal.instrument.repeat.ValueHash;
import java.math.BigDecimal;
import java.sql.Date;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Calendar;
import org.jspecify.annotations.Nullable;

/** Times each execution of a prepared or callable statement, and hashes its parameters. */
public abstract class MeasuredPreparedStatement extends MeasuredStatement<PreparedStatement>
    implements PreparedStatement {

  private final BoundValues bound = new BoundValues();

  protected MeasuredPreparedStatement(
      SqlCalls calls, @Nullable JdbcWrapper<?> parent, Object target) {
    super(calls, parent, target);
  }

  @Override
  public final @Nullable ResultSet executeQuery() throws SQLException {
    return reading(time(preparedSql, target::executeQuery));
  }

  @Override
  public final boolean execute() throws SQLException {
    return time(preparedSql, target::execute);
  }

  @Override
  public final int executeUpdate() throws SQLException {
    return (int) changed(time(preparedSql, target::executeUpdate));
  }

  @Override
  public final long executeLargeUpdate() throws SQLException {
    return changed(time(preparedSql, target::executeLargeUpdate));
  }

  @Override
  public final void addBatch() throws SQLException {
    target.addBatch();
    addedToBatch(preparedSql);
  }

  @Override
  public final void setByte(int index, byte value) throws SQLException {
    target.setByte(index, value);
    bound.set(index, ValueHash.ofNumber(value));
  }

  @Override
  public final void setShort(int index, short value) throws SQLException {
    target.setShort(index, value);
    bound.set(index, ValueHash.ofNumber(value));
  }

  @Override
  public final void setInt(int index, int value) throws SQLException {
    target.setInt(index, value);
    bound.set(index, ValueHash.ofNumber(value));
  }

  @Override
  public final void setLong(int index, long value) throws SQLException {
    target.setLong(index, value);
    bound.set(index, ValueHash.ofNumber(value));
  }

  @Override
  public final void setBoolean(int index, boolean value) throws SQLException {
    target.setBoolean(index, value);
    bound.set(index, ValueHash.ofNumber(value ? 1 : 0));
  }

  @Override
  public final void setFloat(int index, float value) throws SQLException {
    target.setFloat(index, value);
    bound.set(index, ValueHash.ofDecimal(value));
  }

  @Override
  public final void setDouble(int index, double value) throws SQLException {
    target.setDouble(index, value);
    bound.set(index, ValueHash.ofDecimal(value));
  }

  @Override
  public final void setString(int index, @Nullable String value) throws SQLException {
    target.setString(index, value);
    bound.set(index, ValueHash.ofText(value));
  }

  @Override
  public final void setNString(int index, @Nullable String value) throws SQLException {
    target.setNString(index, value);
    bound.set(index, ValueHash.ofText(value));
  }

  @Override
  public final void setNull(int index, int type) throws SQLException {
    target.setNull(index, type);
    bound.set(index, ValueHash.of(null));
  }

  @Override
  public final void setBytes(int index, byte @Nullable [] value) throws SQLException {
    target.setBytes(index, value);
    bound.set(index, ValueHash.of(value));
  }

  @Override
  public final void setBigDecimal(int index, @Nullable BigDecimal value) throws SQLException {
    target.setBigDecimal(index, value);
    bound.set(index, ValueHash.of(value));
  }

  @Override
  public final void setDate(int index, @Nullable Date value) throws SQLException {
    target.setDate(index, value);
    bound.set(index, ValueHash.of(value));
  }

  @Override
  public final void setTime(int index, @Nullable Time value) throws SQLException {
    target.setTime(index, value);
    bound.set(index, ValueHash.of(value));
  }

  @Override
  public final void setTimestamp(int index, @Nullable Timestamp value) throws SQLException {
    target.setTimestamp(index, value);
    bound.set(index, ValueHash.of(value));
  }

  @Override
  public final void setTimestamp(int index, @Nullable Timestamp value, @Nullable Calendar zone)
      throws SQLException {
    target.setTimestamp(index, value, zone);
    bound.set(index, ValueHash.join(ValueHash.of(value), System.identityHashCode(zone) + 1L));
  }

  @Override
  public final void setObject(int index, @Nullable Object value) throws SQLException {
    target.setObject(index, targetOf(value));
    bound.set(index, ValueHash.of(value));
  }

  @Override
  public final void setObject(int index, @Nullable Object value, int type) throws SQLException {
    target.setObject(index, targetOf(value), type);
    bound.set(index, ValueHash.of(value));
  }

  @Override
  public final void clearParameters() throws SQLException {
    target.clearParameters();
    bound.clear();
  }

  /** Every other setter takes a stream, or an object that only the driver may read. */
  @Override
  protected final void settingAt(int index) {
    bound.set(index, ValueHash.UNSEEN);
  }

  @Override
  final BoundValues boundValues() {
    return bound;
  }
}
