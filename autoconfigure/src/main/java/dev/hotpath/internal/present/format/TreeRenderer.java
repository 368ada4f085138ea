package dev.hotpath.internal.present.format;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.allocation.AllocationsSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.List;
import java.util.Objects;

/**
 * A format that draws the call tree, the sampled stacks or those of allocations, and nothing else.
 */
interface TreeRenderer extends Renderer {

  /** The tree that the options ask for. */
  default Section treeOf(Options options) {
    Section section = Objects.requireNonNullElse(options.section(), defaultTree());
    return section == Sections.ALLOCATIONS ? Sections.ALLOCATION_STACKS : section;
  }

  default Section defaultTree() {
    return Sections.TREE;
  }

  /** The field that is a node's width. It includes the nodes below. */
  default Field<Long> widthOf(Options options) {
    return treeOf(options) == Sections.ALLOCATION_STACKS ? AllocationsSection.BYTES : Fields.TOTAL;
  }

  @Override
  default List<Section> needs(Options options) {
    return List.of(treeOf(options));
  }

  @Override
  default boolean shows(Section section) {
    return Sections.TREES.contains(section)
        || section == Sections.ALLOCATIONS
        || section == Sections.ALLOCATION_STACKS;
  }
}
