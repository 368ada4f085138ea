package dev.hotpath.internal.present.error;

import dev.hotpath.internal.present.table.Printable;

/** Bad input or an unreachable application. The message names the cause and the remedy. */
public class CommandException extends RuntimeException {

  public CommandException(String message) {
    super(message);
  }

  public CommandException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Returns the same failure with the name of a file or URL before its message. */
  public CommandException of(String source) {
    return new CommandException(source + ": " + getMessage(), this);
  }

  public static CommandException invalidOption(String option, String value, String remedy) {
    return new CommandException(
        "Invalid value " + Printable.quoted(value) + " for --" + option + ". " + remedy);
  }
}
