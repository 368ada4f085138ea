package dev.hotpath.internal.present.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.Map;
import org.junit.jupiter.api.Test;

class ModuleLinkerTests {

  @Test
  void moduleComesOnceAndBeforeThoseThatImportIt() {
    String script =
        link(
            Map.of(
                "main.js", "import { a } from \"./x/a.js\";\nimport { b } from \"./b.js\";\n",
                "x/a.js", "import {\n  b,\n} from \"../b.js\";\nexport const a = `${b}`;\n",
                "b.js", "import plot from \"plot\";\nexport async function b() {}\n"));

    assertThat(script)
        .isEqualTo(
            """
            const b_js = (() => {
            const plot = self.plot;
            async function b() {}
            return { b };
            })();
            const x_a_js = (() => {
            const {
              b,
            } = b_js;
            const a = `${b}`;
            return { a };
            })();
            const main_js = (() => {
            const { a } = x_a_js;
            const { b } = b_js;
            return {  };
            })();
            """);
  }

  @Test
  void cycleIsRefused() {
    assertThatIllegalStateException()
        .isThrownBy(() -> link(Map.of("main.js", "import { a } from \"./main.js\";\n")))
        .withMessageContaining("cycle");
  }

  @Test
  void formThatItDoesNotKnowIsRefused() {
    assertThatIllegalStateException()
        .isThrownBy(() -> link(Map.of("main.js", "export let a;\n")))
        .withMessageContaining("export let a;");
  }

  private static String link(Map<String, String> sources) {
    return ModuleLinker.link("main.js", sources::get, Map.of("plot", "self.plot"));
  }
}
