package dev.hotpath.internal.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(
    named = MariaDbPlanTests.VARIABLE,
    matches = ".+",
    disabledReason = "No MariaDB: source .ci/mariadb, or set HOTPATH_TEST_MARIADB_URL.")
class MariaDbPlanTests extends PlanContract {

  static final String VARIABLE = "HOTPATH_TEST_MARIADB_URL";

  @Override
  String serverUrl() {
    return System.getenv(VARIABLE);
  }

  @Override
  String url() {
    return serverUrl().replaceFirst("/\\w*\\?", "/" + schema + "?");
  }

  @Override
  void createTables() {
    admin.execute("use " + schema);
    createClinic();
  }

  @Override
  String dropSchema() {
    return "drop schema " + schema;
  }

  @Override
  String numbers(int last) {
    return "(select seq as n from seq_1_to_" + last + ") numbers";
  }

  @Override
  void analyze(String table) {
    admin.execute("analyze table " + table);
  }

  @Override
  String dropIndex(String name, String table) {
    return "drop index " + name + " on " + table;
  }

  @Override
  String quote(String name) {
    return "`" + name + "`";
  }

  @Override
  String sessionQuery() {
    return "select concat_ws(' ', @@in_transaction, @@autocommit, @@tx_read_only, @@max_statement_time)";
  }

  @Test
  void indexIsBuiltWithoutBlockingWrites() {
    String sql = "select id from visit where booked > ? and remark = \"r7\"";
    assertThat(assertIndexHelps("visit (remark, booked)", sql, "2019-01-01").remedy())
        .contains("algorithm=inplace lock=none;");
  }

  @Test
  void statementThatCallsAStoredFunctionIsNotSent() {
    admin.execute("create function lucky() returns int deterministic return 7");
    runSlowly("select id from visit where id = lucky()");
    controls.sent.clear();

    assertThat(explainNext()).isFalse();
    assertThat(controls.sent).isEmpty();
    assertThat(plans().toString()).contains("It calls lucky");
  }
}
