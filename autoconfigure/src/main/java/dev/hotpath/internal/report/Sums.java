package dev.hotpath.internal.report;

/** Arithmetic for figures that are never negative. */
public final class Sums {

  private Sums() {}

  /** Adds, and stays at the largest long where the sum would wrap around. */
  public static long add(long left, long right) {
    long sum = left + right;
    return sum < 0 ? Long.MAX_VALUE : sum;
  }
}
