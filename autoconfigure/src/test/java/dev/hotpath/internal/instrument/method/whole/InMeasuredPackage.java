package dev.hotpath.internal.instrument.method.whole;

import dev.hotpath.SkipMeasure;

public final class InMeasuredPackage {

  private InMeasuredPackage() {}

  public static class Twin {
    public void work() {}
  }

  @SkipMeasure
  public static class Skipped {
    public void work() {}
  }
}
