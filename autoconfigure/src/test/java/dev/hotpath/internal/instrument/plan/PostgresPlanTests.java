package dev.hotpath.internal.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FindingRow;
import dev.hotpath.Warning;
import dev.hotpath.internal.instrument.sql.MeasuredDataSources;
import dev.hotpath.internal.report.database.PlansSection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.jdbc.core.JdbcTemplate;

@EnabledIfEnvironmentVariable(
    named = WithDatabase.POSTGRES,
    matches = ".+",
    disabledReason = WithDatabase.NO_POSTGRES)
@Tag("slow")
class PostgresPlanTests extends PlanContract {

  /** Where .ci/postgres puts the server's log. */
  private static final String LOG = "current_setting('data_directory') || '/../log'";

  @Override
  String serverUrl() {
    return System.getenv(POSTGRES);
  }

  @Override
  String url() {
    return serverUrl() + "&currentSchema=" + schema + "&options=-c%20log_statement=all";
  }

  @Override
  void createTables() {
    admin.execute("set search_path = " + schema);
    createClinic();
    admin.execute(
        """
        create table owner (id int primary key);
        insert into owner select generate_series(1, 3000);
        create table invoice (id int primary key, owner_id int references owner on delete cascade,
            tenant varchar(9), batch bigint, state int);
        insert into invoice select n, mod(n, 1000) + 1, 'main', mod(n, 40), mod(n, 3)
            from generate_series(1, 8000) n;
        create index on invoice (tenant, id);
        analyze owner, invoice
        """);
  }

  @Override
  String numbers(int last) {
    return "generate_series(1, " + last + ") n";
  }

  @Override
  void analyze(String table) {
    admin.execute("analyze " + table);
  }

  @Override
  String sessionQuery() {
    return "select concat_ws(' ', current_setting('plan_cache_mode'), current_setting('statement_timeout'),"
        + " current_setting('lock_timeout'), (select count(*) from pg_prepared_statements where from_sql))";
  }

  @Test
  void deleteNeedsAnIndexOnTheForeignKeyThatRefersToIt() {
    FindingRow finding =
        assertIndexHelps("invoice (owner_id)", "delete from owner where id = ?", 2999);

    assertThat(finding.message()).contains("8,000 rows of invoice", "foreign key (owner_id)");
    assertThat(finding.remedy()).contains("create index concurrently", "outside a transaction");
  }

  @Test
  void statisticsShowThatACountNeedsAnIndex() {
    assertIndexHelps(
        "invoice (tenant, batch, state)",
        "select state, count(id) from invoice where batch = ? and tenant = ? group by state",
        7,
        "main");
  }

  @Test
  void countThroughAJoinGetsTheSameIndex() {
    assertIndexHelps(
        "invoice (tenant, batch, state)",
        "select v.id, i.state, count(i.id) from vet v, invoice i"
            + " where i.batch = ? and i.tenant = ? and v.id = i.batch group by v.id, i.state",
        7,
        "main");
  }

  @Test
  void parametersWhoseTypesCannotBeInferredStillGetAPlan() {
    assertNoIndex(
        "select id from visit where (? is null or remark like concat('%', ?, '%')) and booked > now() - interval '1 day'",
        "a", "a");
  }

  @Test
  void planHoldsNoLiteralOfAView() {
    admin.execute(
        "create view odd as select id from visit where remark = 'Secret\n Line' and badge <> 918273");
    runSlowly("select id from odd");
    explainNext();

    assertThat(planText()).contains("Filter").doesNotContain("Secret", "Line", "918273");
  }

  @Test
  void serversLogShowsThatADeleteIsOnlyPlannedAndWithoutValues() {
    admin.execute("insert into owner values (564738)");
    String count = "select count(*) from owner";
    runSlowly("delete from owner where id = ? or id = 918273", 564738);
    admin.execute("insert into owner values (564738), (918273)");
    int owners = admin.queryForObject(count, Integer.class);
    long ran = admin.queryForObject("select size from pg_stat_file(" + LOG + ")", Long.class);

    explainNext();

    String before =
        admin.queryForObject("select pg_read_file(" + LOG + ", 0, ?)", String.class, ran);
    String asked =
        admin.queryForObject("select pg_read_file(" + LOG + ", ?, 1000000)", String.class, ran);
    assertThat(before).as("the log shows bound values").contains("'564738'");
    assertThat(asked)
        .containsSubsequence(
            "set transaction read only",
            "as delete from owner where id = $1 or id = $2",
            "explain (verbose) execute hotpath_plan(null, null)",
            "deallocate hotpath_plan",
            "ROLLBACK")
        .doesNotContain("564738", "918273");
    assertThat(admin.queryForObject(count, Integer.class)).isEqualTo(owners);
    assertThat(admin.update("delete from owner where id > 3000")).isEqualTo(2);
  }

  @Test
  void givesUpOnALockedTableAndLeavesNothingBehind() throws SQLException {
    List<String> before = stateOfConnections();
    runSlowly("select id from visit where badge = ?", 7);
    admin.execute("begin; lock table visit");
    try {
      explainNext();
    } finally {
      admin.execute("rollback");
    }

    assertThat(plans().get(0).get(PlansSection.NOTE)).contains("timeout");
    assertThat(stateOfConnections()).isEqualTo(before);
  }

  @Test
  void missingRightsGiveOneWarning() {
    admin.execute(
        "create role %1$s; grant usage on schema %1$s to %1$s; grant select on visit, vet to %1$s"
            .formatted(schema));
    try (SlowedPool limited = new SlowedPool(url(), controls)) {
      limited.setConnectionInitSql("set role " + schema);
      JdbcTemplate jdbc =
          new JdbcTemplate(app.bean(MeasuredDataSources.class).measured(limited, "limited"));
      runSlowly(() -> jdbc.queryForList("select id from visit where badge = 7"));
      runSlowly(() -> jdbc.queryForList("select id from vet"));
      admin.execute("revoke select on visit, vet from " + schema);

      explainNext();
      explainNext();

      assertThat(app.report().warnings())
          .filteredOn(warning -> warning.kind().equals("not-explained"))
          .extracting(Warning::message)
          .singleElement()
          .asString()
          .contains("'limited'", "permission denied");
      // This failure comes after the statement is prepared, which a rollback does not undo.
      assertThat(jdbc.queryForList("select name from pg_prepared_statements where from_sql"))
          .isEmpty();
    } finally {
      admin.execute("drop owned by %1$s; drop role %1$s".formatted(schema));
    }
  }
}
