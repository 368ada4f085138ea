package dev.hotpath.internal.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.present.snapshot.SnapshotDifference;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.testing.Workers;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** This also has the tests that do not depend on the database. */
class H2PlanTests extends PlanContract {

  private static final String BY_BADGE = "select id from visit where badge = ?";

  @Override
  String serverUrl() {
    return "jdbc:h2:mem:" + schema;
  }

  @Override
  String url() {
    return serverUrl() + ";SCHEMA=" + schema;
  }

  @Override
  void createTables() {
    admin.execute("set schema " + schema);
    createClinic();
  }

  @Override
  String numbers(int last) {
    return "system_range(1, " + last + ") numbers(n)";
  }

  @Override
  void analyze(String table) {
    admin.execute("analyze table " + table);
  }

  @Override
  String sessionQuery() {
    return "select setting_value from information_schema.settings where setting_name = 'QUERY_TIMEOUT'";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          update vet set badge = badge; update vet set badge = id | more than one plain statement
          select id from vet where id = rand()                    | It calls rand
          insert into vet select id, badge from vet where id < 0  | Only queries, updates and deletes
          """)
  void sendsOnlyOneWholeStatementWithoutUnknownFunctions(String sql, String note) {
    runSlowly(sql);
    controls.sent.clear();

    assertThat(explainNext()).isFalse();
    assertThat(controls.sent).isEmpty();
    assertThat(plans().get(0).get(PlansSection.NOTE)).contains(note);
  }

  @Test
  void planSurvivesMergingAndSubtracting() {
    runSlowly(BY_BADGE, 7);
    Snapshot withoutPlan = snapshot();
    explainNext();
    Snapshot first = snapshot();
    runSlowly(BY_BADGE, 7);

    Snapshot merged = new SnapshotMerger().add(first).add(withoutPlan).add(first).result();
    Snapshot since = SnapshotDifference.between(first, snapshot());

    for (Snapshot snapshot : List.of(merged, since)) {
      ReportData report = ReportData.of(snapshot, Query.everything(Percentile.DEFAULTS));
      assertThat(report.rows(Sections.PLANS))
          .singleElement()
          .satisfies(
              plan -> {
                assertThat(plan.get(PlansSection.PLAN))
                    .isEqualTo(plans().get(0).get(PlansSection.PLAN));
                assertThat(plan.get(PlansSection.INDEXES))
                    .isEqualTo(plans().get(0).get(PlansSection.INDEXES));
              });
      assertThat(report.rows(Sections.FINDINGS))
          .map(finding -> finding.get(FindingsSection.KIND))
          .containsExactly("missing-index");
    }
  }

  @Test
  void quickStatementIsNotExplained() {
    controls.statementTime = Duration.ofNanos(400_000);
    for (int i = 0; i < 200; i++) {
      desk.run("select id from vet where id = ?", i);
    }
    assertThat(explainNext()).isFalse();
  }

  @Test
  void takesNoConnectionThatTheApplicationMayNeed() throws SQLException {
    runSlowly(BY_BADGE, 7);
    try (Connection first = pool().getConnection();
        Connection second = pool().getConnection()) {
      try (Connection third = pool().getConnection()) {
        assertThat(explainNext()).isFalse();
      }
      assertThat(explainNext()).isTrue();
    }
  }

  @Test
  void givesItsConnectionBackWhenTheApplicationNeedsIt() throws SQLException {
    runSlowly(BY_BADGE, 7);
    List<Connection> taken = new ArrayList<>();
    Thread waiter = new Thread(() -> taken.add(connect()));
    controls.sent.clear();
    controls.beforeSending =
        sql -> {
          while (taken.size() < 3) {
            taken.add(connect());
          }
          waiter.start();
          Workers.untilParked(waiter);
        };

    explainNext();

    Workers.until(() -> !waiter.isAlive());
    assertThat(taken).hasSize(4);
    assertThat(controls.sent).hasSize(1);
    assertThat(plans()).isEmpty();
    for (Connection connection : taken) {
      connection.close();
    }
    controls.beforeSending = sql -> {};
    explainNext();
    assertThat(planText()).contains("tableScan");
  }

  @Test
  void routingDataSourceGetsOneWarning() {
    try (SlowedPool shard = new SlowedPool(url(), controls)) {
      Shards shards = new Shards();
      shards.setTargetDataSources(Map.of("first", shard));
      shards.afterPropertiesSet();
      assertOneWarning(shards, "shards", "chooses a database for each caller");
    }
  }

  @Test
  void unknownDatabaseGetsOneWarning() {
    controls.product = "Firebird";
    try (SlowedPool other = new SlowedPool(url(), controls)) {
      assertOneWarning(other, "other", "its database is Firebird");
    }
  }

  @Test
  void withoutAPlanASlowStatementsRemedyNamesTheProperty() {
    runSlowly(BY_BADGE, 7);
    assertThat(findings("slow-statement").get(0).remedy()).contains("profiling.sql.explain=true");
  }

  @Test
  void countOfAWholeTableIsNotToldToAddAnIndex() {
    runSlowly("select count(v.id) from visit v");
    assertThat(findings("slow-statement").get(0).remedy()).contains("no index spares", "Slice");
  }

  @Test
  void writeThatIsFarSlowerThanItsScanBlamesNoIndex() {
    controls.statementTime = Duration.ofSeconds(2);
    request(() -> desk.run("update visit set paid = paid where badge = ?", 7));
    controls.statementTime = Duration.ZERO;
    explainNext();

    assertThat(findings("missing-index")).isEmpty();
    assertThat(findings("slow-statement").get(0).remedy()).contains("has locked");
  }

  private void assertOneWarning(DataSource source, String name, String reason) {
    JdbcTemplate jdbc =
        new JdbcTemplate(app.bean(MeasuredDataSources.class).measured(source, name));
    runSlowly(() -> jdbc.queryForList(BY_BADGE, 7));
    runSlowly(() -> jdbc.queryForList("select id from vet"));
    controls.sent.clear();

    assertThat(List.of(explainNext(), explainNext())).containsExactly(true, false);
    assertThat(controls.sent).isEmpty();
    assertThat(app.report().warnings())
        .filteredOn(warning -> warning.subject().equals(name))
        .extracting(Warning::message)
        .singleElement()
        .asString()
        .contains(reason);
  }

  private Connection connect() {
    try {
      return pool().getConnection();
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }

  public static class Shards extends AbstractRoutingDataSource {
    @Override
    protected Object determineCurrentLookupKey() {
      return "first";
    }
  }
}
