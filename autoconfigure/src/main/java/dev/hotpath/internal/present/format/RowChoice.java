package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.LiveProfile.CaptureRequests;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.Sections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The row whose details are asked for.
 *
 * @param id its id, or else its name
 * @param section null for the first section that has such a row
 */
public record RowChoice(String id, @Nullable Section section) {

  /** Short names are assigned after reading, so this accepts every id that could have our name. */
  boolean mayBe(String candidate) {
    return Sections.CAPTURES.equals(section)
        ? candidate.equals(id)
        : withoutParameters(candidate).endsWith(withoutParameters(id));
  }

  /** Keeps only the chosen capture, which a snapshot from a file may have among others. */
  Snapshot onlyCaptureIn(Snapshot snapshot) {
    List<Row> chosen =
        snapshot.rows(Sections.CAPTURES).stream()
            .filter(capture -> id.equals(capture.get(CapturesSection.ID)))
            .toList();
    Map<Section, List<Row>> sections = new HashMap<>(snapshot.sections());
    sections.put(Sections.CAPTURES, chosen);
    if (chosen.isEmpty()) {
      throw new NotFoundException(
          "No capture has the id %s. Only the last %s are kept. Use an id that the section capture-list has."
              .formatted(Printable.quoted(id), CaptureRequests.MOST_CAPTURES));
    }
    return new Snapshot(snapshot.header(), snapshot.signatures(), sections);
  }

  /** The reported row of the {@code calls} section. */
  Row findIn(ReportData data) {
    List<Row> rows =
        (section == null ? Sections.ALL : List.of(section))
            .stream()
                .flatMap(
                    owner ->
                        data.rows(Sections.CALLS).stream()
                            .filter(row -> owner.name().equals(row.get(Fields.SECTION))))
                .toList();
    return Stream.of(Fields.ID, Fields.NAME)
        .flatMap(field -> rows.stream().filter(row -> id.equals(row.get(field))))
        .findFirst()
        .orElseThrow(this::notFound);
  }

  private NotFoundException notFound() {
    return new NotFoundException(
        "No row"
            + (section == null ? "" : " of " + section.name())
            + " has the id or name "
            + Printable.quoted(id)
            + ". Use an id or name that the report lists.");
  }

  private static String withoutParameters(String signature) {
    int open = signature.indexOf('(');
    return open < 0 ? signature : signature.substring(0, open);
  }
}
