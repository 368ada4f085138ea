package dev.hotpath.internal.report.allocation;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the stored rows of {@code allocations}, and keeps them within a number. A row that is there
 * only grows, so that snapshots can be subtracted. A new one gives up its type, then its site and
 * then its root as room runs out, so that no byte is lost.
 */
public final class StoredAllocations {

  private static final int MOST_STACKS = 500;

  /** A row with this many samples is no stray one, and may use more of the room. */
  private static final int MANY_SAMPLES = 10;

  /** A row keeps its type while there are fewer rows than this. Likewise the others. */
  private static final int ROOM_FOR_TYPES = 600;

  private static final int ROOM_FOR_SITES = 900;
  private static final int ROOM_FOR_MANY_SAMPLES = 1100;
  private static final int ROOM_FOR_ROOTS = 1200;

  private StoredAllocations() {}

  /**
   * One sample.
   *
   * @param frames the innermost first
   */
  public static Row of(
      @Nullable String root,
      String type,
      List<CodeFrame> frames,
      List<String> packages,
      long bytes) {
    AllocationPath path = AllocationPath.of("", type, frames, bytes, 1);
    Row stack =
        Row.builder()
            .put(AllocationsSection.FRAMES, frames.stream().map(CodeFrame::location).toList())
            .put(AllocationsSection.BYTES, bytes)
            .put(SampleNodes.SAMPLES, 1L)
            .build();
    return stack.toBuilder()
        .put(AllocationsSection.ROOT, root)
        .put(AllocationsSection.TYPE, type)
        .put(
            AllocationsSection.FRAMES,
            path.isLineCutOff()
                ? List.of(path.site(), AllocationsSection.TRUNCATED)
                : List.of(path.site()))
        .put(SampleNodes.PACKAGES, packages)
        .put(AllocationsSection.STACKS, List.of(stack))
        .build();
  }

  /** Adds rows to those that are there, the heaviest first. */
  public static List<Row> merge(List<Row> known, List<Row> added) {
    Shape shape = AllocationsSection.SHAPE;
    Map<List<Object>, Row> rows = new LinkedHashMap<>();
    known.forEach(row -> rows.put(shape.keyOf(row), row));
    for (Row row : heaviestFirst(shape.merge(List.of(), added).stream()).toList()) {
      Row fitting = fit(row, rows);
      rows.merge(shape.keyOf(fitting), fitting, shape::merge);
    }
    return withHeaviestStacks(rows.values());
  }

  private static Row fit(Row row, Map<List<Object>, Row> rows) {
    boolean many = row.get(SampleNodes.SAMPLES, 0L) >= MANY_SAMPLES;
    if (hasPlace(row, rows, many ? ROOM_FOR_MANY_SAMPLES : ROOM_FOR_TYPES)) {
      return row;
    }
    Row.Builder less = row.toBuilder().put(AllocationsSection.TYPE, Fields.OTHER);
    if (hasPlace(less.build(), rows, ROOM_FOR_SITES)) {
      return less.build();
    }
    less.put(AllocationsSection.FRAMES, null).put(AllocationsSection.STACKS, null);
    return hasPlace(less.build(), rows, ROOM_FOR_ROOTS)
        ? less.build()
        : less.put(AllocationsSection.ROOT, Fields.OTHER).build();
  }

  private static boolean hasPlace(Row row, Map<List<Object>, Row> rows, int room) {
    return rows.size() < room || rows.containsKey(AllocationsSection.SHAPE.keyOf(row));
  }

  private static List<Row> withHeaviestStacks(Collection<Row> rows) {
    Set<Row> kept = Collections.newSetFromMap(new IdentityHashMap<>());
    heaviestFirst(rows.stream().flatMap(row -> stacksOf(row).stream()))
        .limit(MOST_STACKS)
        .forEach(kept::add);
    List<Row> result = new ArrayList<>(rows.size());
    for (Row row : rows) {
      List<Row> stacks = stacksOf(row).stream().filter(kept::contains).toList();
      result.add(
          stacks.size() == stacksOf(row).size()
              ? row
              : row.toBuilder().put(AllocationsSection.STACKS, stacks).build());
    }
    return result;
  }

  private static List<Row> stacksOf(Row row) {
    return row.get(AllocationsSection.STACKS, List.of());
  }

  private static Stream<Row> heaviestFirst(Stream<Row> rows) {
    return rows.sorted(Comparator.comparingLong(row -> -row.get(AllocationsSection.BYTES, 0L)));
  }
}
