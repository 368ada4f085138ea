package dev.hotpath.internal.instrument.sql.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class SqlNormaliserTests {

  static Stream<Arguments> statements() {
    return Stream.of(
        standard(
            "select t1.c2 from t1 where a=5 and b = 'x'",
            "select t1.c2 from t1 where a=? and b = ?"),
        standard("  select\n\t1 -- it's\r\n from /* a /* 'b */ c */ t ", "select ? from t"),
        standard("select a-1, a - -1, (-1), b=+2.5e-3", "select a-?, a - ?, (?), b=?"),
        standard("x between -1 and -2", "x between ? and ?"),
        standard("a in (1,2, 3) or b IN ( ? ,?)", "a in (?) or b IN (?)"),
        standard("(a,b) in ((1,2),(3,4),(5,6))", "(a, b) in ((?, ?))"),
        standard("a in (?::uuid, ?::uuid)", "a in (?::uuid)"),
        standard("a = any(array[1,2,3])", "a = any(array[?])"),
        standard(
            "a in (select 1, 1, 1 from t where b in (1,2))",
            "a in (select ?, ?, ? from t where b in (?))"),
        standard("? in (a, b)", "? in (a, b)"),
        standard(
            "insert into t values (1,'a'),(2,null), (3,f(4)) returning id",
            "insert into t values (?, ?) returning id"),
        standard(
            "update t set a=values(a), b=values(b), c=(1)",
            "update t set a=values(a), b=values(b), c=(?)"),
        standard(
            "a = true and b is not false and c is null", "a = ? and b is not false and c is null"),
        standard(
            "select \"col 1\", \"it's\" from t where d > date '2024-01-01'",
            "select \"col 1\", \"it's\" from t where d > date ?"),
        standard("a like ? escape '\\' and b = 'x'", "a like ? escape ? and b = ?"),
        standard("a = $1 and v$x = $f$ it's $$ $f$", "a = ? and v$x = ?"),
        standard("a = E'it\\'s' and b = 'C:\\'", "a = ? and b = ?"),
        standard("a = 'it\\'s secret' and b = 'x'", "a = ? ..."),
        standard("a = 'never closed", "a = ? ..."),
        standard("{call f(?, 7)}", "{call f(?, ?)}"),
        standard("/* only */", "<empty>"),
        arguments(
            Dialect.MYSQL,
            "select `a 1`, t.2fa_key from t where b = \"x\" # it's",
            "select `a 1`, t.2fa_key from t where b = ?"),
        arguments(Dialect.MYSQL, "select 5--1, _utf8mb4'a\nb'", "select ?-?, ?"),
        arguments(Dialect.ORACLE, "/* /* */ select q'[it's */]' from dual", "select ? from dual"),
        arguments(
            Dialect.SQL_SERVER,
            "select [it's 2] from #t1 where a = N'x' + $1.50",
            "select [it's 2] from #t? where a = ? + ?"));
  }

  @ParameterizedTest
  @MethodSource("statements")
  void statementIsNamedWithoutItsLiterals(Dialect dialect, String sql, String name) {
    assertThat(SqlNormaliser.nameOf(sql, () -> dialect)).isEqualTo(name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          Oracle     | create user u identified by hunter2            | create user u identified by ?
          Oracle     | ALTER USER u IDENTIFIED BY "new" REPLACE old#1 | ALTER USER u IDENTIFIED BY ?
          Oracle     | grant connect to u identified /**/ by hunter2  | grant connect ?
          Oracle     | create database link l connect to u identified by p | create database link l connect ?
          Oracle     | connect scott/tiger@db                         | connect ?
          H2         | create user u password "hunter2" admin         | create user u password ?
          H2         | set password hunter2; select a from t          | set password ?; select a from t
          H2         | update u set password = "hunter2" where a = b  | update u set password = ? where a = b
          HDB        | create user type password hunter2              | create user type password ?
          Teradata   | create user u as perm = 1, password = hunter2  | create user u as perm = ?, password = ?
          DB2        | connect db;uid=u;pwd=hunter2                   | connect ?;uid=u;pwd=?
          PostgreSQL | set app.tenant to acme                         | set app.tenant to ?
          PostgreSQL | alter system set conninfo = "host=h"           | alter system set conninfo = ?
          PostgreSQL | create server s type 'x' options (password "p") | create server s type ? options (password ?)
          DuckDB     | create secret (type s3, secret hunter2)        | create secret ?
          MySQL      | alter user u identified with plugin by `p`     | alter user u identified with ?
          Databricks | select a from t where b = "private"            | select a from t where b = ?
          BigQuery   | select r'private', '''it's private''' from t | select ?, ? ...
          SQLite     | pragma key = hunter2                           | pragma key = ?
          SQLite     | select "t"."a", [it's] from "t" where b = "private" | select "t"."a", [it's] from "t" where b = ?
          Informix   | insert into t values ("private")               | insert into t values (?)
          SQL Server | exec sp_addlogin ann, hunter2                  | exec sp_addlogin ?
          SQL Server | exec add_user @id = 1, @word = [hunter2]       | exec add_user @id = ?, @word = ?
          """)
  void secretOrTextThatLooksLikeANameIsLeftOut(String product, String sql, String name) {
    assertThat(SqlNormaliser.nameOf(sql, () -> Dialect.ofProduct(product))).isEqualTo(name);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select u.password, u.token from users u where u.password=? and identified is null",
        "update users set \"password\" = \"new\".\"password\", secret = old_secret",
        "create table users (password varchar(?), primary key (id))",
        "alter table users add password_hash text"
      })
  void columnsThatHoldSecretsKeepTheirNames(String sql) {
    assertThat(name(sql)).isEqualTo(sql);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          savepoint sp_1                               | savepoint ?
          SAVEPOINT "xkqz"; select a1 from t           | SAVEPOINT ?; select a1 from t
          release savepoint s1402_x3                   | release savepoint ?
          release sp2                                  | release ?
          rollback work to savepoint sp_1              | rollback work to savepoint ?
          rollback to sp_1                             | rollback to ?
          save transaction t17                         | save transaction t?
          declare c_17 cursor for select a1 from t1    | declare c_? cursor for select a1 from t1
          fetch forward 100 from c_17                  | fetch forward ? from c_?
          delete from t1 where current of c_17         | delete from t1 where current of c_?
          close c_17                                   | close c_?
          prepare s3 as select a1 from t1              | prepare s? as select a1 from t1
          execute s3(5)                                | execute s?(?)
          deallocate prepare s3                        | deallocate prepare s?
          listen job_12                                | listen job_?
          select tmp_4.a1 from tmp_4                   | select tmp_?.a1 from tmp_?
          drop table if exists temp4                   | drop table if exists temp?
          insert into #ids4 select a1 from t1          | insert into #ids? select a1 from t1
          select a from import_1766188800123           | select a from import_?
          select a from stage_9f86d081884c_rows        | select a from stage_?_rows
          drop table "0b9c1c1e-6f0a-4d57-a1f3-7c2d9e8b5a44" | drop table "?"
          """)
  void generatedNamesMakeOneRow(String sql, String name) {
    assertThat(name(sql)).isEqualTo(name);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select o1_0.address2, o1_0.sha256, temp_1, savepoint from tenant_7.orders o1_0",
        "select a from sales_2024 join iso3166 on deadbeef = b",
        "rollback and chain",
        "execute find_user"
      })
  void namesThatPeopleWriteStay(String sql) {
    assertThat(name(sql)).isEqualTo(sql);
  }

  @Test
  void numberedStoredProceduresStayApart() {
    assertThat(SqlNormaliser.nameOf("execute report2", () -> Dialect.SQL_SERVER))
        .isEqualTo("execute report2");
  }

  @Test
  void veryLongSelectKeepsItsTable() {
    String sql =
        "select " + "o.a, ".repeat(500) + "o.b from owners o" + " join p on p.a=o.a".repeat(99);

    assertThat(name(sql)).contains(" from owners ").hasSizeLessThan(2048);
  }

  @Test
  void longStatementsThatDifferOnlyInTheMiddleStayApart() {
    String columns = "a, b, ".repeat(1000);

    String one = name("select " + columns + "one, " + columns + "c from t");
    String two = name("select " + columns + "two, " + columns + "c from t");

    assertThat(one)
        .isNotEqualTo(two)
        .startsWith("select a")
        .endsWith("from t")
        .hasSizeLessThan(2048);
  }

  @Test
  void tenMegabytesOfRowsFoldIntoOne() {
    assertThat(name("insert into t values " + "(1, 'abc'),".repeat(1_000_000) + "(2, 'd')"))
        .isEqualTo("insert into t values (?, ?)");
  }

  /** The limit only ends the hours that quadratic work would take; a benchmark shows the rate. */
  @ParameterizedTest
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  @ValueSource(
      strings = {
        "in (",
        "/*",
        "$tag",
        "'\\",
        "+",
        "1e+",
        "values (",
        "$$$a",
        "q'[]",
        "select (",
        "select \"a"
      })
  void megabytesOfAnAwkwardPieceGiveAShortName(String piece) {
    assertThat(name(piece.repeat(2_000_000 / piece.length()))).hasSizeLessThan(2048);
  }

  private static Arguments standard(String sql, String name) {
    return arguments(Dialect.STANDARD, sql, name);
  }

  private static String name(String sql) {
    return SqlNormaliser.nameOf(sql, () -> Dialect.STANDARD);
  }
}
