package dev.hotpath.cli;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.report.query.AcceptedFindings;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The findings that a command accepts besides those that the application accepts itself. */
final class Acceptance {

  @Option(
      names = "--accept",
      paramLabel = "KIND:PATTERN",
      description =
          "Accept these findings, such as 'n-plus-one:com.acme.Import.*', besides the application's own. May be repeated.")
  private List<String> entries = new ArrayList<>();

  boolean isGiven() {
    return !entries.isEmpty();
  }

  AcceptedFindings parse() {
    for (String entry : entries) {
      try {
        AcceptedFindings.parse(List.of(entry));
      } catch (IllegalArgumentException refused) {
        throw CommandException.invalidOption("accept", entry, String.valueOf(refused.getMessage()));
      }
    }
    return AcceptedFindings.parse(entries);
  }
}
