package dev.hotpath.cli.terminal;

/** Bad input or an unreachable application. The message names the cause and the remedy. */
public class Failure extends RuntimeException {

  public Failure(String message) {
    super(message);
  }

  public Failure(String message, Throwable cause) {
    super(message, cause);
  }

  /** The same failure, said of this file or URL. */
  public Failure of(String source) {
    return new Failure(source + ": " + getMessage(), this);
  }
}
