package dev.hotpath.internal.present.minify;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MinifierTests {

  @Test
  void scriptLosesItsCommentsAndLayout() {
    String source =
        """
        // It's a comment.
        /** @param {number} a */
        function half(a) {
          return /** @type {number} */ a / (2) / (1 - -a);
        }
        """;

    assertThat(Minifier.script(source)).isEqualTo("function half(a){return a/(2)/(1- -a);}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"a, \\\" // b\"",
        "'a, \" /* b */'",
        "/ \"a, [/ ]\\/ `/g",
        "`a, \\` $ ${f({a})}, ${b&&`c, ${\"} \"} `} // d`"
      })
  void literalStaysAsItIs(String literal) {
    assertThat(Minifier.script("f( " + literal + " );")).isEqualTo("f(" + literal + ");");
  }

  @Test
  void styleKeepsTheSpacesThatHaveAMeaning() {
    String source =
        """
        /* A comment. */
        a :is(b, i),
        p {
          content: ", ";
          width: calc(1px + 2%);
        }
        """;

    assertThat(Minifier.style(source))
        .isEqualTo("a :is(b,i),p{content:\", \";width:calc(1px + 2%);}");
  }
}
