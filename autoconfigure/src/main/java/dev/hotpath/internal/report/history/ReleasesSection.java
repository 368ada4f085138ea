package dev.hotpath.internal.report.history;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** What ran when. A snapshot stores each run of each instance, and a report joins them. */
public final class ReleasesSection extends AbstractSection {

  /** The name of a release whose build has no commit and no version. */
  public static final String UNKNOWN = "unknown";

  public static final Field<String> RUN = Field.key("run");
  public static final Field<String> FROM = Field.text("from");
  public static final Field<String> TO = Field.text("to");

  private static final Field<Long> NUMBER = Field.peak("number", Kind.COUNT);
  private static final Field<Long> STARTS = Field.counter("starts", Kind.COUNT);
  private static final Shape SHAPE = Shape.of(RUN, Fields.NAME, FROM, TO);

  /** The time for which one instance ran without a restart. */
  public record Run(String release, Instant from, Instant to) {}

  /** The runs of one release until another one took over, the oldest first. */
  public record Release(List<Run> runs) {

    public String name() {
      return runs.get(0).release();
    }

    public Instant from() {
      return runs.get(0).from();
    }

    public Instant to() {
      return runs.stream().map(Run::to).max(Comparator.naturalOrder()).orElseThrow();
    }
  }

  public ReleasesSection() {
    super(
        "releases",
        SHAPE,
        "No history covers this span. Set profiling.history.directory to keep one.",
        TableLayout.of(
            "Releases",
            NUMBER.key(),
            Column.of("From", FROM),
            Column.of("To", TO),
            Column.of("Starts", STARTS)));
  }

  /** Returns the releases by their starts. One that was rolled back to is there again. */
  public static List<Release> releasesOf(List<Row> stored) {
    List<Release> releases = new ArrayList<>();
    for (Run run : runsOf(stored)) {
      int same = releases.size() - 1;
      while (same >= 0 && !releases.get(same).name().equals(run.release())) {
        same--;
      }
      if (same >= 0
          && (same == releases.size() - 1 || !releases.get(same).to().isBefore(run.from()))) {
        releases.get(same).runs().add(run);
      } else {
        releases.add(new Release(new ArrayList<>(List.of(run))));
      }
    }
    return releases;
  }

  private static List<Run> runsOf(List<Row> stored) {
    return stored.stream()
        .flatMap(row -> runOf(row).stream())
        .sorted(Comparator.comparing(Run::from))
        .toList();
  }

  /** A row that was edited so that it has no times says nothing. */
  private static Optional<Run> runOf(Row row) {
    try {
      return Optional.of(
          new Run(
              row.get(Fields.NAME, UNKNOWN),
              Instant.parse(row.get(FROM, "")),
              Instant.parse(row.get(TO, ""))));
    } catch (DateTimeParseException malformed) {
      return Optional.empty();
    }
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    List<Row> rows = new ArrayList<>();
    for (Release release : releasesOf(stored)) {
      List<Row> runs =
          release.runs().stream()
              .map(run -> times(Row.builder(), run.from(), run.to()).build())
              .toList();
      rows.add(
          times(Row.builder().put(Fields.NAME, release.name()), release.from(), release.to())
              .put(NUMBER, rows.size() + 1L)
              .put(STARTS, (long) runs.size())
              .put("runs", runs)
              .build());
    }
    return rows;
  }

  private static Row.Builder times(Row.Builder row, Instant from, Instant to) {
    return row.put(FROM, from.toString()).put(TO, to.toString());
  }
}
