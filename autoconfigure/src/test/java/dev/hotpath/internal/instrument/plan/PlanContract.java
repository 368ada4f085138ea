package dev.hotpath.internal.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.FindingRow;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plans and missing indexes, whatever the database. Every statement seems equally slow. */
abstract class PlanContract extends WithDatabase {

  static final int VISITS = 8000;

  /** A table with the column {@code n}, from 1 to this. */
  abstract String numbers(int last);

  abstract void analyze(String table);

  String dropIndex(String name, String table) {
    return "drop index " + name;
  }

  String quote(String name) {
    return '"' + name + '"';
  }

  void createClinic() {
    admin.execute("create table pet (id int primary key, chip int unique, name varchar(40))");
    // No pet has the number that MariaDB is asked about, as is usual in real data.
    admin.execute(
        "insert into pet select n, nullif(n, 2000), concat('pet', n) from " + numbers(3000));
    admin.execute(
        "create table visit (id int primary key, pet_id int, badge int, room int, paid int,"
            + " booked date, remark varchar(40))");
    admin.execute(
        "insert into visit select n, mod(n, 3000) + 1, n, n, mod(n, 2), date '2020-01-01', concat('r', n) from "
            + numbers(VISITS));
    admin.execute("create index visit_room on visit (room)");
    admin.execute("create table vet (id int primary key, badge int)");
    admin.execute("insert into vet select n, n from " + numbers(200));
    admin.execute(
        "create table %s (id int primary key, %s int)"
            .formatted(quote("Old Order"), quote("group")));
    admin.execute("insert into " + quote("Old Order") + " select n, n from " + numbers(3000));
    List.of("pet", "visit", "vet", quote("Old Order")).forEach(this::analyze);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          select id from visit where badge = ?                                               | visit (badge)
          select v.id from visit v where v.badge in (?, 8, 9)                                | visit (badge)
          select id from visit where badge < ?                                               | visit (badge)
          select id from visit where remark = 'r7' and 7 = ?                                 | visit (remark)
          update visit set paid = paid where badge = ?                                       | visit (badge)
          select v.id from pet p join visit v on v.pet_id = p.id where p.chip = ?            | visit (pet_id)
          select id from visit order by badge desc limit ?                                   | visit (badge)
          select v.id, p.name from visit v left join pet p on p.id = v.pet_id order by v.badge desc, v.id limit ? | visit (badge, id)
          """)
  void namesTheIndexAndItsStatementEndsTheFinding(String sql, String index) {
    assertIndexHelps(index, sql, 7);
  }

  @Test
  void quotesNamesThatNeedIt() {
    String sql = "select id from %s where %s = ?".formatted(quote("Old Order"), quote("group"));
    assertIndexHelps("old order (group)", sql, 7);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select badge from visit where id = ?",
        "select badge from visit where room = ?",
        "select id from visit where room = ? and paid = 1",
        "select id from vet where badge = ?",
        "select id from visit where paid = ?",
        "select id from visit where paid = ? limit 5",
        "select count(*) from visit where paid = ?",
        "select id from visit where badge > ?",
        "select id from visit where badge = ? or paid = 1",
        "select id from visit where lower(remark) = 'r7' and 1 = ?",
        "select badge from visit order by room desc limit ?",
        "select v.id from visit v join pet p on p.id = v.pet_id where v.id = ?"
      })
  void proposesNoIndexThatExistsOrWouldNotHelp(String sql) {
    assertNoIndex(sql, 1);
  }

  @Test
  void statementsThatNeedOneIndexAreOneFinding() {
    runSlowly("select id from visit where badge = ?", 7);
    runSlowly("select remark from visit where badge = ?", 7);
    explainNext();
    explainNext();

    assertThat(findings("missing-index"))
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.message()).endsWith("One more statement needs the same index.");
              assertThat(finding.lostNs()).isBetween(340 * MS, 360 * MS);
            });
  }

  @Test
  void sendsNoValueChangesNothingAndStoresNoValue() {
    String sql = "delete from visit where badge = ? or remark = 'Secret Literal' or room = 918273";
    runSlowly(sql, 564738);
    admin.update("insert into visit (id, badge, remark) values (0, 564738, 'Secret Literal')");
    controls.sent.clear();

    assertThat(explainNext()).isTrue();

    assertThat(admin.update("delete from visit where id = 0")).isOne();
    assertThat(admin.queryForObject("select count(*) from visit", Integer.class)).isEqualTo(VISITS);
    assertThat(planText()).containsIgnoringCase("visit");
    assertThat(controls.sent + " " + plans())
        .contains("explain")
        .doesNotContain("Secret", "918273", "564738");
  }

  @Test
  void leavesEveryConnectionAsItWasAfterAFailureToo() throws SQLException {
    List<String> before = stateOfConnections();
    admin.execute("create table passing (id int)");
    runSlowly("select id from passing where id = ?", 1);
    runSlowly("select id from visit where badge = ?", 7);
    admin.execute("drop table passing");

    explainNext();
    explainNext();

    assertThat(plans())
        .map(plan -> plan.get(PlansSection.NOTE, "a plan").split(":", -1)[0])
        .containsExactlyInAnyOrder("The database gave no plan", "a plan");
    assertThat(stateOfConnections()).isEqualTo(before);
  }

  @Test
  void asksOnceAndAgainOnlyLater() {
    runSlowly("select id from visit where badge = ?", 7);
    assertThat(explainNext()).isTrue();
    runSlowly("select id from visit where badge = ?", 7);
    assertThat(explainNext()).isFalse();

    controls.clock.advance(Duration.ofMinutes(1));
    assertThat(explainNext()).isTrue();
  }

  /** Returns the finding, after it has shown that its remedy ends it. */
  FindingRow assertIndexHelps(String index, String sql, Object... values) {
    runSlowly(sql, values);
    explainNext();
    assertThat(plans().get(0).get(PlansSection.INDEXES))
        .as("%s", plans())
        .map(row -> PlansSection.describe(row).toLowerCase(Locale.ROOT))
        .containsExactly(index);
    assertThat(app.report().findings())
        .extracting(FindingRow::kind)
        .containsExactly("missing-index");
    FindingRow finding = findings("missing-index").get(0);
    assertThat(finding.roots()).containsExactly(ROOT);
    assertThat(finding.lostNs()).isBetween(100 * MS, 180 * MS);

    MatchResult create =
        Pattern.compile("create index (?:concurrently )?(\\S+) on (.+?) \\([^;]+;")
            .matcher(finding.remedy())
            .results()
            .findFirst()
            .orElseThrow();
    admin.execute(create.group());
    try {
      reset();
      assertNoIndex(sql, values);
    } finally {
      admin.execute(dropIndex(create.group(1), create.group(2)));
    }
    return finding;
  }

  void assertNoIndex(String sql, Object... values) {
    runSlowly(sql, values);
    explainNext();
    assertThat(planText()).isNotBlank();
    assertThat(plans().get(0).get(PlansSection.INDEXES)).as(planText()).isEmpty();
    assertThat(findings("missing-index")).isEmpty();
  }

  String planText() {
    Row plan = plans().get(0);
    assertThat(plan.get(PlansSection.NOTE)).isNull();
    return String.join("\n", plan.require(PlansSection.PLAN));
  }

  /** What a query shows of a session's settings. */
  abstract String sessionQuery();

  /** It takes all of the pool's connections, and writes on each. */
  List<String> stateOfConnections() throws SQLException {
    List<Connection> all = new ArrayList<>();
    List<String> states = new ArrayList<>();
    try {
      while (all.size() < 4) {
        Connection connection = pool().getConnection();
        all.add(connection);
        try (Statement statement = connection.createStatement()) {
          statement.executeUpdate("update vet set badge = badge where id = 1");
          ResultSet session = statement.executeQuery(sessionQuery());
          session.next();
          states.add(
              List.of(
                      session.getString(1),
                      statement.getQueryTimeout(),
                      connection.getAutoCommit(),
                      connection.isReadOnly(),
                      connection.getNetworkTimeout())
                  .toString());
        }
      }
    } finally {
      for (Connection connection : all) {
        connection.close();
      }
    }
    return states;
  }
}
