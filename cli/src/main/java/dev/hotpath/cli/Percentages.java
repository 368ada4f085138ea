package dev.hotpath.cli;

import dev.hotpath.internal.present.error.CommandException;

/** Reads the options that are percentages. */
final class Percentages {

  private Percentages() {}

  /** Rejects a bare 0.2, because it could mean either 20% or 0.2%. */
  static double parse(String option, String value) {
    String text = value.strip();
    if (!text.matches("[0-9]{1,6}(\\.[0-9]{1,6})? ?%?") || text.matches("0*\\.[0-9]*")) {
      throw CommandException.invalidOption(option, value, "Use a percentage such as 20%.");
    }
    return Double.parseDouble(text.replace("%", ""));
  }
}
