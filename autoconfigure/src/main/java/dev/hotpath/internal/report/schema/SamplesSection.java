package dev.hotpath.internal.report.schema;

import dev.hotpath.internal.report.stack.SampleNodes;

/**
 * The one tree of sampled frames for each root. It is stored and merged, but never reported:
 * hotspots, activities, stacks and findings are all worked out from it.
 */
public final class SamplesSection extends AbstractSection {

  public SamplesSection() {
    super("samples", SampleNodes.SHAPE, "");
  }
}
