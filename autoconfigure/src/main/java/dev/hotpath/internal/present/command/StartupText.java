package dev.hotpath.internal.present.command;

import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.startup.StartupSection;
import java.util.Comparator;
import java.util.List;

/** What the commands say about the phases and the beans of a start-up. */
final class StartupText {

  private StartupText() {}

  /** One printable line for each of the rows with the most time of their own. */
  static List<String> costliest(ReportData data, int most) {
    return data.rows(Sections.STARTUP).stream()
        .sorted(Comparator.comparingLong((Row row) -> -row.require(StartupSection.SELF)))
        .limit(most)
        .map(
            row ->
                "%s in the %s %s"
                    .formatted(
                        HumanFormat.time(row.require(StartupSection.SELF)),
                        row.get(StartupSection.KIND),
                        row.get(Fields.NAME)))
        .map(Printable::of)
        .toList();
  }
}
