package dev.hotpath.internal.present.format;

import static dev.hotpath.internal.present.format.SampledShop.MS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;

/** One method of the application sleeps at two of its lines. */
class LinesInStacksTests {

  private final Snapshot snapshot = snapshot();

  @Test
  void svgHasAFrameForEachLine() {
    assertThat(show("stacks?format=svg"))
        .contains(">com.acme.Books.list:41<", ">com.acme.Books.list:42<")
        .contains("<title>com.acme.Books.list(Books.java:41)");
  }

  @Test
  void foldedStacksHaveEachPathOnce() {
    assertThat(show("stacks?format=folded"))
        .isEqualTo("GET /books;com.acme.Books.list;java.lang.Thread.sleep 1600000000\n");
  }

  @Test
  void pprofHasOneFunctionWithItsFileAndBothLines() throws IOException {
    byte[] compressed = Shop.options("?format=pprof").toBytes(snapshot);
    UnknownFieldSet profile =
        UnknownFieldSet.parseFrom(new GZIPInputStream(new ByteArrayInputStream(compressed)));
    List<ByteString> strings = profile.getField(6).getLengthDelimitedList();
    List<UnknownFieldSet> functions = messages(profile, 5);
    List<String> places = new ArrayList<>();
    for (UnknownFieldSet location : messages(profile, 4)) {
      UnknownFieldSet line = messages(location, 4).get(0);
      UnknownFieldSet function = functions.get(number(line, 1) - 1);
      places.add(strings.get(number(function, 4)).toStringUtf8() + ":" + number(line, 2));
    }

    assertThat(functions).hasSize(3);
    assertThat(places)
        .containsExactly(":0", "com/acme/Books.java:41", ":0", "com/acme/Books.java:42");
  }

  private static List<UnknownFieldSet> messages(UnknownFieldSet owner, int field)
      throws IOException {
    List<UnknownFieldSet> messages = new ArrayList<>();
    for (ByteString bytes : owner.getField(field).getLengthDelimitedList()) {
      messages.add(UnknownFieldSet.parseFrom(bytes));
    }
    return messages;
  }

  private static int number(UnknownFieldSet message, int field) {
    return message.getField(field).getVarintList().stream().findFirst().orElse(0L).intValue();
  }

  private String show(String request) {
    return Content.toString(Shop.options(request).show(snapshot));
  }

  private static Snapshot snapshot() {
    Row root =
        node("GET /books", 1600, sleepAt(41, 1200), sleepAt(42, 400))
            .put(SampleNodes.PACKAGES, List.of("com.acme"))
            .build();
    Snapshot shop = SampledShop.snapshot();
    return new Snapshot(
        shop.header(),
        Set.of(),
        Map.of(
            Sections.ROUTES,
            shop.rows(Sections.ROUTES),
            Sections.SAMPLES,
            List.of(root),
            Sections.STACKS,
            List.of()));
  }

  private static Row.Builder sleepAt(int line, long ms) {
    return node(
        "com.acme.Books.list(Books.java:" + line + ")",
        ms,
        node("java.lang.Thread.sleep(Native Method)", ms).put(Fields.SELF, ms * MS));
  }

  private static Row.Builder node(String name, long ms, Row.Builder... children) {
    return Row.builder()
        .put(SampleNodes.NAME, name)
        .put(SampleNodes.SAMPLES, ms)
        .put(Fields.TOTAL, ms * MS)
        .put(SampleNodes.CHILDREN, Stream.of(children).map(Row.Builder::build).toList());
  }
}
