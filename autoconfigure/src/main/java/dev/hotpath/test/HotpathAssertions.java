package dev.hotpath.test;

import dev.hotpath.Report;

/** The entry to AssertJ assertions on a report. It can be imported beside AssertJ's own. */
public final class HotpathAssertions {

  private HotpathAssertions() {}

  /** Begins assertions on the figures, as in {@code assertThat(profiler.report())}. */
  public static ReportAssert assertThat(Report report) {
    return new ReportAssert(report);
  }
}
