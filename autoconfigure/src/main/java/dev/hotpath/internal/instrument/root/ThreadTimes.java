package dev.hotpath.internal.instrument.root;

/** How long threads have run, and how long they could have run and had no processor. */
public record ThreadTimes(long runNs, long waitNs) {

  public static final ThreadTimes ZERO = new ThreadTimes(0, 0);

  public ThreadTimes plus(ThreadTimes other) {
    return new ThreadTimes(runNs + other.runNs, waitNs + other.waitNs);
  }

  public ThreadTimes since(ThreadTimes earlier) {
    return new ThreadTimes(
        Math.max(0, runNs - earlier.runNs), Math.max(0, waitNs - earlier.waitNs));
  }
}
