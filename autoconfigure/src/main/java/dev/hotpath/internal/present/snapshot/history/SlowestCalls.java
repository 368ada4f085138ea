package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;

/** Chooses the single calls that a file or a span keeps. */
final class SlowestCalls {

  static final int MOST = 600;

  private static final Comparator<Row> SLOWEST_FIRST =
      Comparator.comparingLong(call -> -call.get(CallsSection.DURATION_NS, 0L));

  /** Sorting would look up the last two again and again. */
  private record Candidate(Row owner, Row call, boolean isRoot, long ns) {

    static final Comparator<Candidate> FIRST =
        Comparator.comparing(Candidate::isRoot).thenComparingLong(Candidate::ns).reversed();

    Candidate(Row owner, Row call) {
      this(
          owner,
          call,
          Sections.ROUTES.name().equals(owner.get(Fields.SECTION)),
          call.get(CallsSection.DURATION_NS, 0L));
    }
  }

  private SlowestCalls() {}

  /** Takes rows of {@code calls} whose lists are in any order. */
  static List<Row> keep(List<Row> rows) {
    return keepFirst(rows.stream().map(SlowestCalls::sorted).toList());
  }

  /** Keeps each row's slowest call before any row's second, and of these the roots' first. */
  static List<Row> keepFirst(List<Row> sortedRows) {
    IdentityHashMap<Row, List<Row>> kept = new IdentityHashMap<>();
    int room = MOST;
    for (int rank = 0; rank < CallsSection.MOST_SLOWEST && room > 0; rank++) {
      List<Candidate> candidates = new ArrayList<>();
      for (Row row : sortedRows) {
        List<Row> calls = row.get(CallsSection.SLOWEST, List.of());
        if (rank < calls.size()) {
          candidates.add(new Candidate(row, calls.get(rank)));
        }
      }
      candidates.sort(Candidate.FIRST);
      for (Candidate chosen : candidates.subList(0, Math.min(room, candidates.size()))) {
        kept.computeIfAbsent(chosen.owner, first -> new ArrayList<>()).add(chosen.call);
      }
      room -= candidates.size();
    }
    return sortedRows.stream()
        .filter(kept::containsKey)
        .map(row -> row.toBuilder().put(CallsSection.SLOWEST, kept.get(row)).build())
        .toList();
  }

  private static Row sorted(Row row) {
    List<Row> calls = row.get(CallsSection.SLOWEST, List.of());
    return row.toBuilder()
        .put(CallsSection.SLOWEST, calls.stream().sorted(SLOWEST_FIRST).toList())
        .build();
  }
}
