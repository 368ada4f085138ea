package dev.hotpath.internal.present.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.testing.TestProfiler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

@Tag("slow")
class SavedPageTests {

  private final TestProfiler test = new TestProfiler();

  @Test
  void emptyPageIsUnder240KilobytesWithItsLibrariesLicences() {
    String page = page(Map.of());

    assertThat(page.length()).isLessThan(240_000);
    assertThat(page).contains("Jason Miller", "Leon Sorokin").doesNotContain("sourceMappingURL");
  }

  @Test
  void pageOf2000RowsWithTheirStacksIsUnder3MegabytesAndGrowsWithTheRows() {
    int empty = page(Map.of()).length();
    int small = sizeWith(200);
    int large = sizeWith(2000);

    assertThat(large).isLessThan(3_000_000);
    assertThat(large - empty).isLessThan(11 * (small - empty));
  }

  /** Each row has 100 calls of random length, and five sampled stacks of ten frames. */
  private static int sizeWith(int rows) {
    TestProfiler busy = new TestProfiler();
    Random random = new Random(1);
    List<Row> stacks = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      String name = "com.acme.Service" + row + ".handle";
      for (int call = 0; call < 100; call++) {
        busy.call(name, random.nextInt(50_000_000));
      }
      stacks.add(frame(name, Stream.generate(() -> stack(10, random)).limit(5).toList(), random));
    }
    Options options = Options.of(Format.HTML, Query.everything(Percentile.DEFAULTS));
    Snapshot timed = busy.recorder.collector().read(options.scope());
    Map<Section, List<Row>> sections = new HashMap<>(timed.sections());
    sections.put(Sections.STACKS, stacks);
    return Content.toString(
            options.show(new Snapshot(timed.header(), timed.signatures(), sections)))
        .length();
  }

  private static Row stack(int depth, Random random) {
    List<Row> below = depth == 1 ? List.of() : List.of(stack(depth - 1, random));
    return frame("org.library.Step" + depth + ".call" + random.nextInt(20), below, random);
  }

  private static Row frame(String name, List<Row> children, Random random) {
    long below = children.stream().mapToLong(child -> child.require(Fields.TOTAL)).sum();
    long ns = children.isEmpty() ? 10_000_000 + random.nextInt(100_000_000) : below;
    return Row.builder()
        .put(SampleNodes.NAME, name)
        .put(SampleNodes.SAMPLES, ns / 10_000_000)
        .put(Fields.TOTAL, ns)
        .put(SampleNodes.CHILDREN, children)
        .build();
  }

  @Test
  void pageMayConnectNowhere() {
    assertThat(page(Map.of())).contains("default-src 'none'").doesNotContain("connect-src");
  }

  @Test
  void hostileNameStaysWithinTheDataAndThePageStaysAscii() {
    String name = "</script><!--<script> \\\u00e9 %s $1 注文 🔥 \u2028";
    test.call(name, 5);

    String page = page(Map.of());

    assertThat(dataOf(page).<String>read("report.functions[0].name")).isEqualTo(name);
    assertThat(page).isASCII().doesNotContain("<!--");
  }

  @Test
  void limitLeavesOutRowsWithTheirDetailsAndSaysSo() {
    test.call("slow", 900);
    test.call("quick", 5);

    DocumentContext data = dataOf(page(Map.of("limit", "1")));

    assertThat(data.<List<String>>read("report.calls[*].id")).containsExactly("slow");
    assertThat(data.<Integer>read("report.omitted.functions")).isEqualTo(1);
  }

  @Test
  void pageContainsEveryScriptOfTheDashboard() throws IOException {
    List<String> listed = InlineScript.read("dashboard/scripts.txt").lines().toList();
    String pattern = "classpath*:dev/hotpath/dashboard/**/*.js";
    Resource[] scripts = new PathMatchingResourcePatternResolver().getResources(pattern);

    assertThat(scripts)
        .extracting(script -> script.getURL().toString().replaceFirst(".*/hotpath/dashboard/", ""))
        .filteredOn(path -> !path.startsWith("lib/"))
        .hasSameElementsAs(listed);
  }

  @Test
  void treeHasTheOffsetsOfItsFlameGraph() {
    test.call("slow", 900);
    test.call("quick", 5);

    List<Integer> offsets = dataOf(page(Map.of())).read("report.tree[*].offsetNs");

    assertThat(offsets).containsExactly(0, 900);
  }

  private String page(Map<String, String> parameters) {
    Options defaults = Options.of(Format.HTML, Query.everything(Percentile.DEFAULTS));
    Options options = Parameters.parse(parameters, defaults);
    return Content.toString(options.show(test.recorder.collector().read(options.scope())));
  }

  private static DocumentContext dataOf(String page) {
    String rest = page.split("id=\"page\">", 2)[1];
    return JsonPath.parse(rest.substring(0, rest.indexOf("</script")));
  }
}
