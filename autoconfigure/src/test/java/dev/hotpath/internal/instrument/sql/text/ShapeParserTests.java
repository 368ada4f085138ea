package dev.hotpath.internal.instrument.sql.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.instrument.repeat.CallDetails;
import dev.hotpath.internal.instrument.repeat.StatementShape;
import dev.hotpath.internal.report.claim.Phrases;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShapeParserTests {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          /* note */ select count(*) from t where a = ?                     | READ     | WHOLE | {}
          select 'update', t.limit from t where a in (?)                    | READ     | WHOLE | {}
          select a from t where b = ? and a in (?, ?)                       | READ     | LIST  | {1, 2}
          select a from t where (a, b) in ((?, ?), (?, ?))                  | READ     | LIST  | {0, 1, 2, 3}
          select a from t where a in (select b, c from u where d = ?)       | READ     | WHOLE | {}
          select a from t where a = any (?)                                 | READ     | LIST  | {0}
          select a from t where b <> ? and a >= ? order by a limit ?, ?     | READ     | PAGE  | {1, 2, 3}
          select a from t where (a, b) > (?, ?) fetch first ? rows only     | READ     | PAGE  | {0, 1, 2}
          select a from t where c = ? and (a > ? or a = ? and b > ?) limit 9 | READ    | PAGE  | {1, 2, 3}
          select a from t where a > ?                                       | READ     | WHOLE | {}
          select a from t where a = ? for update                            | UNKNOWN  | WHOLE | {}
          select a from t order by random()                                 | UNKNOWN  | WHOLE | {}
          select book_seat(?)                                               | UNKNOWN  | WHOLE | {}
          select * from book_seat(?)                                        | UNKNOWN  | WHOLE | {}
          with d as (delete from t returning a) select a from d             | UNKNOWN  | WHOLE | {}
          select a from t; truncate t                                       | UNKNOWN  | WHOLE | {}
          select nextval('s')                                               | SEQUENCE | WHOLE | {}
          select next value for s                                           | SEQUENCE | WHOLE | {}
          select s.nextval from dual                                        | SEQUENCE | WHOLE | {}
          update t_seq set next_val = ? where next_val = ?                  | SEQUENCE | WHOLE | {}
          insert into t (a, b) values (nextval('s'), ?) returning a, b      | INSERT   | WHOLE | {}
          insert into t (a) values (?), (?)                                 | INSERT   | LIST  | {}
          delete from t where a in (?, ?)                                   | CHANGE   | LIST  | {0, 1}
          """)
  void shapeSaysWhatAStatementDoesAndWhichParametersChooseItsPortion(
      String sql, CallDetails.Effect effect, CallDetails.Portion portion, String parameters) {
    StatementShape shape = ShapeParser.shapeOf(sql, () -> Dialect.ofProduct("PostgreSQL"));

    assertThat(shape.effect()).isEqualTo(effect);
    assertThat(shape.portion()).isEqualTo(portion);
    assertThat(shape.portionParameters()).hasToString(parameters);
  }

  @Test
  void longStatementKeepsItsTablesAndJoinsInItsNameAndInAMessage() {
    StringBuilder sql =
        new StringBuilder("select " + "o.a_column, ".repeat(200) + "o.id from owner o");
    for (int i = 0; i < 20; i++) {
      sql.append(
          " left join table%d t%d on t%d.a_long_foreign_key=o.id and t%d.deleted is null"
              .formatted(i, i, i, i));
    }

    String name = SqlNormaliser.nameOf(sql + " where o.id=7", () -> Dialect.MYSQL);

    assertThat(name).hasSizeLessThan(2048);
    assertThat(Phrases.quote(name))
        .startsWith("'select ... from owner")
        .contains(IntStream.range(0, 20).mapToObj(i -> "left join table" + i + " ").toList())
        .endsWith("where o.id=?'")
        .doesNotContain("a_column");
  }
}
