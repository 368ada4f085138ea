package dev.hotpath.internal.record.support;

/** What the recorder keeps, and how much of it. */
public record Settings(
    String application,
    int precision,
    int maxNames,
    int maxTreeDepth,
    int maxTreeNodes,
    boolean allocation,
    boolean cpu) {

  /** Whether calls have bytes, CPU time or both. */
  public boolean measuresUsage() {
    return allocation || cpu;
  }
}
