package dev.hotpath.internal.report.allocation;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.List;

/** Where objects are allocated, estimated from samples: a row for each root, type and site. */
public final class AllocationsSection extends AbstractSection {

  /** The outermost frame of a stack that the flight recorder cut short. */
  public static final String TRUNCATED = "<truncated>";

  /** It is absent where the thread worked for no root. */
  static final Field<String> ROOT = Field.key("root");

  static final Field<String> TYPE = Field.key("type");

  /** The innermost frame first. Only the application's frames have a line. */
  static final Field<List<String>> FRAMES = new Field<>("frames", Kind.TEXTS, Field.Role.KEY, null);

  public static final Field<Long> BYTES = Field.counter("bytes", Kind.BYTES);

  private static final Shape STACK = Shape.of(FRAMES, BYTES, SampleNodes.SAMPLES);

  /** The heaviest whole stacks of a row, whose own frames are only its site. */
  static final Field<List<Row>> STACKS = Field.rows("stacks", () -> STACK);

  static final Field<String> LOCATION = Field.text("location");
  private static final Field<String> CALL = Field.text("call");
  private static final Field<Double> PERCENT = Field.decimal("percent", Kind.PERCENT);

  static final Shape SHAPE =
      Shape.of(ROOT, TYPE, FRAMES, SampleNodes.PACKAGES, BYTES, SampleNodes.SAMPLES, STACKS);

  static final String WHEN_EMPTY =
      "No allocation has been sampled. Set profiling.allocation.sites=true, and send some"
          + " requests.";

  public AllocationsSection() {
    super(
        "allocations",
        SHAPE,
        WHEN_EMPTY,
        TableLayout.of(
            "Allocations",
            BYTES.key(),
            Column.of("Root", ROOT),
            Column.of("Type", TYPE),
            Column.of("Bytes", BYTES),
            Column.of("% Total", PERCENT),
            Column.of("Samples", SampleNodes.SAMPLES)));
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    List<AllocationPath> paths = AllocationPath.of(stored);
    long all = AllocationPath.bytes(paths);
    return AllocationPath.group(paths, path -> List.of(path.root(), path.type(), path.site()))
        .stream()
        .map(site -> toRow(site, all, presentation))
        .toList();
  }

  private static Row toRow(List<AllocationPath> site, long all, Presentation presentation) {
    AllocationPath first = site.get(0);
    long bytes = AllocationPath.bytes(site);
    boolean oneCall = site.stream().allMatch(path -> path.call().equals(first.call()));
    return Row.builder()
        .put(Fields.NAME, first.site())
        .put(ROOT, first.root().isEmpty() ? null : presentation.nameOf(first.root()))
        .put(LOCATION, first.location().isEmpty() ? null : first.location())
        .put(CALL, oneCall && !first.call().isEmpty() ? first.call() : null)
        .put(TYPE, first.type())
        .put(BYTES, bytes)
        .put(PERCENT, Presentation.ratio(100.0 * bytes, all))
        .put(SampleNodes.SAMPLES, AllocationPath.samples(site))
        .put("truncated", site.stream().anyMatch(AllocationPath::isLineCutOff) ? true : null)
        .build();
  }
}
