package dev.hotpath.internal.instrument.sql.text;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class SqlNormaliserPropertyTests {

  private static final String[] AWKWARD = {
    "SECRET", "42", "'", "''", "\"", "`", "--", "/*", "*/", "$", "$$", "$t$", "\n", " ", "?", ",",
    "(", ")", "[", "]", "#", "é", "😀"
  };

  record Condition(String name, String gap, String literal) {}

  @Property(seed = "5", tries = 1500)
  void everyLiteralBecomesAMarkAndEveryNameStays(@ForAll("conditions") List<Condition> all) {
    String sql =
        all.stream()
            .map(c -> c.name() + c.gap() + "=" + c.gap() + c.literal())
            .collect(joining(" and "));

    assertThat(SqlNormaliser.nameOf(sql, () -> Dialect.STANDARD))
        .isEqualTo(all.stream().map(c -> c.name() + " = ?").collect(joining(" and ")));
  }

  @Property(seed = "6", tries = 300)
  void listsAndRowsOfAnyLengthShareAName(@ForAll("conditions") List<Condition> all) {
    String items = all.stream().map(c -> c.gap() + c.literal()).collect(joining(","));
    String rows = all.stream().map(c -> "(" + c.literal() + ")" + c.gap()).collect(joining(","));

    assertThat(SqlNormaliser.nameOf("a in (" + items + ") values " + rows, () -> Dialect.STANDARD))
        .isEqualTo("a in (?) values (?)");
  }

  @Property(seed = "7", tries = 1500)
  void noTextSurvivesWhetherOrNotBackslashesEscape(
      @ForAll("textsWithBackslashes") List<String> texts,
      @ForAll boolean escaping,
      @ForAll Dialect dialect) {
    String sql =
        texts.stream()
            .map(t -> escaping ? t.replace("\\", "\\\\").replace("'", "\\'") : t.replace("'", "''"))
            .collect(joining("' and c = '", "c = '", "'"));

    assertThat(SqlNormaliser.nameOf(sql, () -> dialect))
        .matches("c = \\?( and c = \\?)*( \\.\\.\\.)?");
  }

  @Property(seed = "8", tries = 3000)
  void anyTextGetsANameWithNoSingleQuotedPart(@ForAll("soup") String sql, @ForAll Dialect dialect) {
    String name = SqlNormaliser.nameOf(sql, () -> dialect);

    assertThat(name).isNotBlank();
    if (!sql.contains("\"") && !sql.contains("`") && !sql.contains("[")) {
      assertThat(name).doesNotContain("'");
    }
  }

  @Provide
  Arbitrary<List<Condition>> conditions() {
    Arbitrary<String> names =
        Arbitraries.of("a", "t1.c2", "o1_0.id", "_9", "x0e1", "v$1", "e", "größe2", "\"7 ' up\"");
    Arbitrary<String> comment = text().map(t -> t.replaceAll("[*/\n]", ""));
    Arbitrary<String> gaps =
        Arbitraries.oneOf(
            Arbitraries.of(" ", "\t\r\n"),
            comment.map(t -> " --" + t + "\n"),
            comment.map(t -> "/*" + t + "*/"),
            comment.map(t -> "/* /*" + t + "*/" + t + "*/"));
    return Combinators.combine(names, gaps, Arbitraries.oneOf(strings(), numbers()))
        .as(Condition::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(6);
  }

  @Provide
  Arbitrary<List<String>> textsWithBackslashes() {
    return join(Arbitraries.of("SECRET", "\\", "'", " ", "7"), 6).list().ofMinSize(1).ofMaxSize(4);
  }

  @Provide
  Arbitrary<String> soup() {
    return join(
        Arbitraries.oneOf(
            Arbitraries.of(AWKWARD),
            Arbitraries.of(" in (", " values (", "(", ")", ",", "-", "\\", ".", "e", "q", "1")),
        25);
  }

  private static Arbitrary<String> strings() {
    return Arbitraries.oneOf(
        Combinators.combine(Arbitraries.of("", "N", "x", "B", "U&", "e"), text())
            .as((prefix, t) -> prefix + "'" + t.replace("'", "''") + "'"),
        text().map(t -> "E'" + t.replace("'", "\\'") + "\\\\'"),
        text().map(t -> "$body$" + t + "$body$"),
        text().map(t -> "$$" + t.replace("$", "") + "$$"),
        text().map(t -> "q'{" + t + "}'"));
  }

  private static Arbitrary<String> numbers() {
    Arbitrary<String> spellings =
        Arbitraries.of(
            "#", "#.", ".#", "#.#", "#e#", "#.#E-#", ".#e+#", "#.e#", "0x#fE", "0b101", "0o17",
            "#_000", "#L", "#.#f", "#d", "$#.#");
    return Combinators.combine(
            Arbitraries.of("", "-", "+", "- "), spellings, Arbitraries.longs().greaterOrEqual(0))
        .as((sign, spelling, digits) -> sign + spelling.replace("#", digits.toString()));
  }

  private static Arbitrary<String> text() {
    return join(Arbitraries.of(AWKWARD), 6);
  }

  private static Arbitrary<String> join(Arbitrary<String> pieces, int most) {
    return pieces.list().ofMaxSize(most).map(list -> String.join("", list));
  }
}
