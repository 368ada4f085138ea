package dev.hotpath.internal.instrument.sql;

import dev.hotpath.internal.instrument.connection.ConnectionHold;
import dev.hotpath.internal.instrument.connection.Connections;
import dev.hotpath.internal.instrument.repeat.CallDetails;
import dev.hotpath.internal.instrument.repeat.OrmListener;
import dev.hotpath.internal.instrument.repeat.StatementShape;
import dev.hotpath.internal.instrument.root.CallingLine;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.sql.text.Dialect;
import dev.hotpath.internal.instrument.sql.text.GeneratedNames;
import dev.hotpath.internal.instrument.sql.text.ShapeParser;
import dev.hotpath.internal.instrument.sql.text.SqlNormaliser;
import dev.hotpath.internal.instrument.transaction.OpenTransaction;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.lang.ref.WeakReference;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rows of the {@code sql} section. */
public final class SqlCalls {

  static final OutgoingKind STATEMENT =
      new OutgoingKind(
          Activity.SQL,
          Sections.SQL.callsField(),
          Sections.SQL.nanosField(),
          "Use one statement: a join fetch, an IN list or a batch. A join fetch drops"
              + " rows that have no match unless it is a left join, and fetching a collection"
              + " can make Hibernate page in memory.");

  /** Batches are the remedy for an N+1, so they are never reported as one. */
  static final OutgoingKind BATCH =
      new OutgoingKind(Activity.SQL, Sections.SQL.callsField(), Sections.SQL.nanosField(), null);

  /** A commit, a rollback or a fetch, which takes time but is no statement. */
  static final OutgoingKind COMPLETION =
      new OutgoingKind(Activity.SQL, null, Sections.SQL.nanosField(), null);

  static final OutgoingKind CONNECTION_WAIT =
      new OutgoingKind(Activity.CONNECTION_WAIT, null, Sections.SQL.nanosField(), null);

  private static final int SLOTS = 16_384;

  /** A text may lie in any of this many slots, so that hardly any two have to take turns. */
  private static final int WAYS = 4;

  final Recorder recorder;
  final @Nullable StatementListener listener;
  private final Connections connections;
  private final Operation connectionWait;
  final Operation commit;
  final Operation rollback;
  final Text mixedBatch;
  private final Operation startUp;
  private final Text startUpText;
  volatile @Nullable OrmListener orm;
  private final Operations rows;
  private volatile boolean startingUp;
  private final CallingLine lines;

  /**
   * Spares a text that comes again from being normalised again. Threads race for a slot without
   * harm, and texts are held weakly, so that no literal outlives the application's use of it.
   */
  private final @Nullable Text[] known = new Text[SLOTS];

  /** What is known of one text. A row that stands for many statements has no shape. */
  static final class Text extends WeakReference<String> {
    final Operation row;
    final @Nullable StatementShape shape;
    private final int hash;

    /** A reset frees names, and a text may then get another row. */
    private final long releases;

    Text(String sql, Operation row, @Nullable StatementShape shape, long releases) {
      super(sql);
      this.hash = sql.hashCode();
      this.releases = releases;
      this.row = row;
      this.shape = shape;
    }
  }

  public SqlCalls(Recorder recorder) {
    this(recorder, null);
  }

  public SqlCalls(Recorder recorder, @Nullable StatementListener listener) {
    this.listener = listener;
    this.recorder = recorder;
    this.lines = new CallingLine(recorder.applicationCode());
    this.connections = new Connections(recorder, this::callingLine);
    this.rows = recorder.addSection(Sections.SQL, List.of());
    this.connectionWait = rows.declared(OutgoingSection.CONNECTION_WAIT, false, null);
    this.commit = rows.declared("<commit>", false, null);
    this.rollback = rows.declared("<rollback>", false, null);
    this.mixedBatch = new Text("", rows.declared("<mixed batch>", false, null), null, 0);
    this.startUp = rows.declared(RoutesSection.START_UP, false, null);
    this.startUpText = new Text("", startUp, null, 0);
  }

  public void setOrm(OrmListener orm) {
    this.orm = orm;
  }

  /** Null if the profiler fails. */
  @Nullable Text textOf(String sql, Statement statement) {
    return textOf(sql, statement, SqlCalls::dialectOf);
  }

  /** The same for any driver. The dialect is asked for only if the text is new. */
  <S> @Nullable Text textOf(String sql, S source, Function<S, Dialect> dialect) {
    if (isStartUp()) {
      return startUpText;
    }
    int hash = sql.hashCode();
    for (int way = 0; way < WAYS; way++) {
      Text entry = known[slotOf(hash, way)];
      if (entry != null
          && entry.hash == hash
          && entry.releases == rows.releases()
          && sql.equals(entry.get())) {
        return entry;
      }
    }
    try {
      return recorder.unattributed(() -> learn(sql, () -> dialect.apply(source)));
    } catch (RuntimeException | OutOfMemoryError fault) {
      recorder.warnings().fault(fault);
      return null;
    }
  }

  /** Begins an execution in the current thread's transaction. Null if it is not to be timed. */
  @Nullable SqlExecution begin(
      @Nullable Operation row, OutgoingKind kind, @Nullable ConnectionHold hold) {
    return begin(row, kind, hold, OpenTransaction.current(recorder.stack()));
  }

  /** The same, for a driver whose transactions belong to no thread. */
  public @Nullable SqlExecution begin(
      @Nullable Operation row,
      OutgoingKind kind,
      @Nullable ConnectionHold hold,
      @Nullable OpenTransaction transaction) {
    Operation counted = row != null && isStartUp() ? startUp : row;
    OutgoingCall call =
        counted == null || isTimedFurtherOut(row)
            ? null
            : OutgoingCall.enter(recorder, counted, kind);
    if (counted == null || call == null) {
      if (hold != null && recorder.isPaused()) {
        hold.markPartlyTimed();
      }
      return null;
    }
    if (counted == commit) {
      call.describe(CallDetails.COMMIT);
    }
    try (OwnWork own = recorder.ownAllocation()) {
      return new SqlExecution(recorder, counted, call, kind.isCounted(), hold, transaction);
    }
  }

  /** Opens the wait for a connection. Null if it is not to be timed. */
  public @Nullable OutgoingCall enterConnectionWait() {
    OutgoingCall wait =
        isTimedFurtherOut(connectionWait)
            ? null
            : OutgoingCall.enter(recorder, isStartUp() ? startUp : connectionWait, CONNECTION_WAIT);
    if (wait != null) {
      wait.describe(CallDetails.NO_EFFECT);
    }
    return wait;
  }

  /** What names the root of the current thread, as the holder of a connection. */
  public Supplier<@Nullable String> currentRoot() {
    RootCall root = RootCall.of(recorder.stack());
    return root != null ? root : startingUp ? startUp::id : () -> null;
  }

  /** The rows of the {@code connections} section. */
  public Connections connections() {
    return connections;
  }

  void setStartingUp(boolean startingUp) {
    this.startingUp = startingUp;
  }

  /** The web server opens just before the context is refreshed, and its requests are traffic. */
  private boolean isStartUp() {
    if (!startingUp) {
      return false;
    }
    RootCall root = RootCall.of(recorder.stack());
    return root == null || root.isStartUp();
  }

  /** Whether a measured data source around this one has opened the call already. */
  private boolean isTimedFurtherOut(@Nullable Operation row) {
    Operation enclosing = OutgoingCall.enclosing(recorder.stack());
    return enclosing != null
        && enclosing.section() == Sections.SQL
        && (enclosing == startUp || (enclosing == connectionWait) == (row == connectionWait));
  }

  private Text learn(String sql, Supplier<Dialect> dialect) {
    long releases = rows.releases();
    Operation row = rows.named(SqlNormaliser.nameOf(sql, dialect));
    boolean own = !row.id().equals(Fields.OTHER);
    Text text = new Text(sql, row, own ? ShapeParser.shapeOf(sql, dialect) : null, releases);
    if (own && row.location == null) {
      // No join or batch could replace savepoints, so repeating them is no N+1.
      row.mayRepeat = GeneratedNames.isSavepointCommand(row.id());
      row.location = Objects.requireNonNullElse(callingLine(), "");
    }
    known[freeSlot(text.hash, releases)] = text;
    return text;
  }

  private int freeSlot(int hash, long releases) {
    for (int way = 0; way < WAYS; way++) {
      Text entry = known[slotOf(hash, way)];
      if (entry == null || entry.releases != releases || entry.get() == null) {
        return slotOf(hash, way);
      }
    }
    return slotOf(hash, ThreadLocalRandom.current().nextInt(WAYS));
  }

  private static int slotOf(int hash, int way) {
    return (((hash * 0x9e3779b9) >>> 18) + way) & (SLOTS - 1);
  }

  private @Nullable String callingLine() {
    return recorder.unattributed(lines::find);
  }

  static Dialect dialectOf(Statement statement) {
    try {
      return Dialect.ofProduct(statement.getConnection().getMetaData().getDatabaseProductName());
    } catch (SQLException | RuntimeException unknown) {
      // The one that takes the most for literals.
      return Dialect.MYSQL;
    }
  }
}
