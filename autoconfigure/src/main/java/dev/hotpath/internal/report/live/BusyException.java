package dev.hotpath.internal.report.live;

/** A reader was refused for now. The message says why, and is meant for that reader. */
public final class BusyException extends RuntimeException {

  /** When to try again. */
  public static final int RETRY_AFTER_SECONDS = 2;

  private static final long serialVersionUID = 1L;

  public BusyException(String reason) {
    super(reason + " Try again in " + RETRY_AFTER_SECONDS + " seconds.");
  }
}
