package dev.hotpath.internal.instrument.flow;

import java.util.concurrent.Callable;

/** Lets a test compare what a watched thing and a bare one did. */
public final class Outcomes {

  private Outcomes() {}

  /** The result or the exception's type, and whether the thread was left interrupted. */
  public static String of(boolean interrupted, Callable<?> step) {
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    String outcome;
    try {
      outcome = String.valueOf(step.call());
    } catch (Exception failure) {
      outcome = failure.getClass().getName();
    }
    return outcome + (Thread.interrupted() ? ", interrupted" : "");
  }
}
