package dev.hotpath.cli.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Snapshots;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import org.junit.jupiter.api.Test;

class StoredPlansTests {

  @Test
  void planIsReadBackWithItsIndentationAndItsIndexes() {
    Row index =
        Row.builder()
            .put(PlansSection.CREATE_INDEX, "create index \"i\" on \"visit\" (\"day\", \"id\")")
            .put(PlansSection.TABLE, "visit")
            .put(PlansSection.COLUMNS, List.of("day", "id"))
            .put(PlansSection.PURPOSE, "order")
            .put(PlansSection.READ_ROWS, 8000L)
            .put(PlansSection.NEEDED_ROWS, 0L)
            .put(PlansSection.RETURNS_MATCHES, true)
            .put(PlansSection.COST_PERCENT, 97L)
            .build();
    Row plan =
        Snapshots.row("select id from visit order by day, id limit ?")
            .put(PlansSection.DATA_SOURCE, "dataSource")
            .put(PlansSection.PLAN, List.of("Limit", "  ->  Sort", "        ->  Seq Scan on visit"))
            .put(PlansSection.INDEXES, List.of(index))
            .build();

    String json = Snapshots.json(Snapshots.of(Sections.PLANS, plan));

    assertThat(Snapshots.read(json).rows(Sections.PLANS)).containsExactly(plan);
  }
}
