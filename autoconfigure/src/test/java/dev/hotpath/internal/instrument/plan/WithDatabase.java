package dev.hotpath.internal.instrument.plan;

import com.example.clinic.Desk;
import dev.hotpath.FindingRow;
import dev.hotpath.Profiler;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** An application with a schema of its own in a real database. The test asks for the plans. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithDatabase {

  static final String POSTGRES = "HOTPATH_TEST_POSTGRES_URL";
  static final String NO_POSTGRES = "No PostgreSQL: source .ci/postgres, or set " + POSTGRES + ".";
  static final String ROOT = "GET /visits";
  static final long MS = 1_000_000;

  final String schema = "clinic_" + UUID.randomUUID().toString().replaceAll("[^a-f]", "");
  final SlowedPool.Controls controls = new SlowedPool.Controls();
  TestApp app;
  Desk desk;

  /** A connection that the profiler does not see. */
  JdbcTemplate admin;

  private SingleConnectionDataSource adminConnection;

  abstract String serverUrl();

  /** The URL of connections that use {@link #schema}. */
  abstract String url();

  /** Makes {@link #schema} the current one of {@link #admin}, and fills it. */
  abstract void createTables();

  String dropSchema() {
    return "drop schema " + schema + " cascade";
  }

  static TestApp.Builder withPool(TestApp.Builder app, String url, SlowedPool.Controls controls) {
    RootBeanDefinition pool =
        new RootBeanDefinition(SlowedPool.class, () -> new SlowedPool(url, controls));
    pool.setDestroyMethodName("close");
    return app.with(controls.clock)
        .with("test.with=jdbc")
        .withBeans(beans -> ((BeanDefinitionRegistry) beans).registerBeanDefinition("pool", pool));
  }

  @BeforeAll
  void start() {
    adminConnection = new SingleConnectionDataSource(serverUrl(), true);
    admin = new JdbcTemplate(adminConnection);
    admin.execute("create schema " + schema);
    createTables();
    app =
        withPool(TestApp.plain(Desk.class), url(), controls)
            .with("profiling.sql.explain=true")
            .start();
    app.bean(Explainer.class).stop();
    desk = app.bean(Desk.class);
  }

  @BeforeEach
  void reset() {
    controls.statementTime = Duration.ZERO;
    controls.beforeSending = sql -> {};
    controls.product = null;
    controls.sent.clear();
    app.bean(Profiler.class).reset();
  }

  @AfterAll
  void stop() {
    app.close();
    admin.execute(dropSchema());
    adminConnection.destroy();
  }

  DataSource pool() {
    return app.bean(DataSource.class);
  }

  void request(Runnable work) {
    Roots roots = app.bean(Roots.class);
    RootCall call = roots.enter(roots.named(ROOT));
    try {
      work.run();
    } finally {
      call.end();
    }
  }

  /** Runs it in three requests, for 60 ms each, whatever its plan is. */
  void runSlowly(String sql, Object... values) {
    runSlowly(() -> desk.run(sql, values));
  }

  void runSlowly(Runnable statement) {
    controls.statementTime = Duration.ofMillis(60);
    for (int i = 0; i < 3; i++) {
      request(statement);
    }
    controls.statementTime = Duration.ZERO;
  }

  /** Does one turn of the explainer's thread, and returns false if it asked about nothing. */
  boolean explainNext() {
    return app.bean(CostlyStatements.class).explainNext();
  }

  Snapshot snapshot() {
    return app.bean(Recorder.class).collector().read(ReadRequest.of(Sections.STORED, null));
  }

  List<Row> plans() {
    return ReportData.of(snapshot(), Query.everything(Percentile.DEFAULTS)).rows(Sections.PLANS);
  }

  List<FindingRow> findings(String kind) {
    return app.report().findings().stream().filter(row -> row.kind().equals(kind)).toList();
  }
}
