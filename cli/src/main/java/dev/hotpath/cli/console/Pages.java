package dev.hotpath.cli.console;

import dev.hotpath.cli.terminal.Colours;
import dev.hotpath.internal.present.command.ListedRow;
import dev.hotpath.internal.present.command.Listing;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.present.table.DisplayWidth;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.ReportWarning;
import java.util.ArrayList;
import java.util.List;
import org.jline.utils.AttributedString;

/** The views that are plain lines of text. */
final class Pages {

  /** This is wide enough for a call's timestamp. */
  private static final int SHORTEST_NAME = 32;

  private Pages() {}

  /** Every column of the row in full, and then its lists, such as frames and checkpoints. */
  static List<String> fields(ListedRow row, Listing listing, ReportRequest request, int width) {
    List<String> lines = new ArrayList<>();
    listing.describe(
        row,
        request,
        (heading, cell) -> lines.addAll(wrap("%-17s".formatted(heading), cell, width)),
        (name, items) -> {
          lines.addAll(List.of("", name + ":"));
          items.forEach(item -> lines.add("  " + item));
        });
    lines.add("");
    return lines;
  }

  /** The widest that a name may be in a table that does not fit. */
  static int nameRoom(int width) {
    return Math.max(SHORTEST_NAME, width * 2 / 5);
  }

  /** Shortens the names in text tables so that their figures are in view, and wraps other text. */
  static List<String> fitted(List<String> content, int width) {
    List<String> lines = new ArrayList<>();
    String rule = "";
    for (int i = 0; i < content.size(); i++) {
      String line = content.get(i);
      if (line.isEmpty()) {
        rule = "";
      } else if (i + 1 < content.size() && Colours.isRule(content.get(i + 1))) {
        rule = content.get(i + 1);
      }
      int names = rule.indexOf(' ');
      if (rule.isEmpty()) {
        lines.addAll(wrap("", line, width));
      } else if (rule.length() > width && names > nameRoom(width)) {
        lines.add(withShortName(line, names, nameRoom(width)));
      } else {
        lines.add(line);
      }
    }
    return lines;
  }

  private static String withShortName(String line, int nameWidth, int room) {
    if (Colours.isRule(line)) {
      return line.substring(Math.min(line.length(), nameWidth - room));
    }
    String cell = new AttributedString(line).columnSubSequence(0, nameWidth).toString();
    String indent = " ".repeat(Math.min(room / 2, cell.length() - cell.stripLeading().length()));
    String name = indent + DisplayWidth.shorten(cell.strip(), room - indent.length());
    return DisplayWidth.alignLeft(name, room) + line.substring(cell.length());
  }

  static List<String> warnings(List<ReportWarning> warnings, int width) {
    if (warnings.isEmpty()) {
      return List.of("There are no warnings.");
    }
    return warnings.stream().flatMap(w -> wrap("- ", w.message(), width).stream()).toList();
  }

  /** Wraps text at spaces where possible, and indents later lines to align with the first. */
  static List<String> wrap(String lead, String text, int width) {
    int room = Math.max(2, width - lead.length());
    List<String> lines = new ArrayList<>();
    String rest = Printable.of(text);
    do {
      String fits = new AttributedString(rest).columnSubSequence(0, room).toString();
      int space = fits.length() == rest.length() ? -1 : fits.lastIndexOf(' ');
      int end = space > 0 ? space : Math.min(rest.length(), Math.max(1, fits.length()));
      lines.add((lines.isEmpty() ? lead : " ".repeat(lead.length())) + rest.substring(0, end));
      rest = rest.substring(end).stripLeading();
    } while (!rest.isEmpty());
    return lines;
  }
}
