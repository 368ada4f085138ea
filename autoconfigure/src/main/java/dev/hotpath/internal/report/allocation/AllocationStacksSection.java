package dev.hotpath.internal.report.allocation;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.internal.report.stack.StackClassifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows of {@code allocations} as a tree for a flame graph: roots, then frames, then the type
 * that was allocated. It stores nothing of its own.
 */
public final class AllocationStacksSection extends AbstractSection {

  private static final String NO_ROOT = "<no root>";

  private final Section allocations;

  /** A node's name, with its frame if that is the application's. */
  private record Step(String name, @Nullable CodeFrame frame) {}

  private record Branch(List<Step> steps, AllocationPath path) {}

  public AllocationStacksSection(Section allocations) {
    super(
        "allocationStacks",
        Shape.of(SampleNodes.CHILDREN),
        AllocationsSection.WHEN_EMPTY,
        TableLayout.of(
            "Allocation stacks",
            AllocationsSection.BYTES.key(),
            Column.of("Samples", SampleNodes.SAMPLES),
            Column.of("Bytes", AllocationsSection.BYTES)));
    this.allocations = allocations;
  }

  @Override
  public List<Section> sources() {
    return List.of(allocations);
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    List<Branch> branches =
        AllocationPath.of(presentation.snapshot().rows(allocations)).stream()
            .map(path -> new Branch(stepsOf(path, presentation), path))
            .toList();
    return nodesAt(0, branches, true);
  }

  private static List<Step> stepsOf(AllocationPath path, Presentation presentation) {
    List<Step> steps = new ArrayList<>();
    steps.add(new Step(path.root().isEmpty() ? NO_ROOT : presentation.nameOf(path.root()), null));
    List<CodeFrame> shown = StackClassifier.shownFrames(path.frames());
    for (int i = shown.size() - 1; i >= 0; i--) {
      CodeFrame frame = shown.get(i);
      steps.add(new Step(frame.method(), frame.isApplication() ? frame : null));
    }
    steps.add(new Step(path.type(), null));
    return steps;
  }

  /** The largest first. */
  private static List<Row> nodesAt(int depth, List<Branch> branches, boolean onHottestPath) {
    List<List<Branch>> groups =
        branches.stream()
            .filter(branch -> depth < branch.steps().size())
            .collect(
                Collectors.groupingBy(
                    branch -> branch.steps().get(depth), LinkedHashMap::new, Collectors.toList()))
            .values()
            .stream()
            .sorted(Comparator.comparingLong(group -> -AllocationPath.bytes(pathsOf(group))))
            .toList();
    List<Row> rows = new ArrayList<>(groups.size());
    for (List<Branch> group : groups) {
      Step step = group.get(0).steps().get(depth);
      CodeFrame frame = step.frame();
      Integer line = frame == null ? null : frame.line();
      boolean hottest = onHottestPath && rows.isEmpty();
      rows.add(
          Row.builder()
              .put(Fields.NAME, step.name())
              .put(AllocationsSection.LOCATION, frame == null ? null : frame.location())
              .put("line", line == null ? null : line.longValue())
              .put(SampleNodes.SAMPLES, AllocationPath.samples(pathsOf(group)))
              .put(AllocationsSection.BYTES, AllocationPath.bytes(pathsOf(group)))
              .put(SampleNodes.CHILDREN, nodesAt(depth + 1, group, hottest))
              .put("hottest", hottest ? Boolean.TRUE : null)
              .build());
    }
    return rows;
  }

  private static List<AllocationPath> pathsOf(List<Branch> branches) {
    return branches.stream().map(Branch::path).toList();
  }
}
