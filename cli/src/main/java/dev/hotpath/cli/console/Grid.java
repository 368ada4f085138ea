package dev.hotpath.cli.console;

import dev.hotpath.cli.terminal.Colours;
import dev.hotpath.internal.present.command.ListedRow;
import dev.hotpath.internal.present.command.Listing;
import dev.hotpath.internal.present.table.DisplayWidth;
import dev.hotpath.internal.present.table.Printable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/**
 * Draws a listing's table to fit the terminal, with bars for the sorted column if there is room.
 */
final class Grid {

  private static final int SHORTEST_BAR = 8;
  private static final int LONGEST_BAR = 30;
  private static final int DEEPEST_INDENT = 30;
  private static final String BLOCK = "\u2587";

  private final Listing listing;
  private final List<String> headings;
  private final Colours colours;
  private final Charset charset;
  private final int room;
  private final int sorted;
  private final boolean nested;
  private final int[] widths;
  private final double largest;

  Grid(Listing listing, int room, Colours colours, Charset charset) {
    this.listing = listing;
    headings = listing.headings();
    this.room = room;
    this.colours = colours;
    this.charset = charset;
    sorted = listing.sortColumn();
    nested = listing.entries().stream().anyMatch(ListedRow::hasChildren);
    widths = Widths.fit(listing, naturalWidths(), sorted, room);
    largest = listing.entries().stream().mapToDouble(ListedRow::sortValue).max().orElse(0);
  }

  long hiddenColumns() {
    return Arrays.stream(widths).filter(width -> width == 0).count();
  }

  /** Returns the headings, and as many rows as fit below them. */
  List<AttributedString> lines(int height) {
    List<AttributedString> lines = new ArrayList<>(List.of(headings()));
    int top = listing.top(Math.max(1, height - 1));
    for (int i = top; i < listing.entries().size() && lines.size() < height; i++) {
      lines.add(row(listing.entries().get(i), i == listing.selected()));
    }
    return lines;
  }

  private int[] naturalWidths() {
    int[] natural = new int[headings.size()];
    for (int i = 0; i < natural.length; i++) {
      natural[i] = heading(i).length();
      for (ListedRow entry : listing.entries()) {
        int indent = i == 0 ? prefix(entry).length() : 0;
        natural[i] = Math.max(natural[i], indent + DisplayWidth.of(cell(entry, i)));
      }
    }
    return natural;
  }

  private String heading(int column) {
    return headings.get(column) + (column == sorted ? "*" : "");
  }

  private String cell(ListedRow entry, int column) {
    return Printable.encodable(entry.cells().get(column), charset);
  }

  private String prefix(ListedRow entry) {
    String marker = !entry.hasChildren() ? "  " : entry.folded() ? "+ " : "- ";
    return nested ? " ".repeat(Math.min(DEEPEST_INDENT, 2 * entry.depth())) + marker : "";
  }

  private AttributedString headings() {
    AttributedStringBuilder line = new AttributedStringBuilder();
    for (int i = 0; i < widths.length; i++) {
      line.styled(i == sorted ? colours.title() : AttributedStyle.BOLD, align(i, "", heading(i)));
    }
    return line.toAttributedString();
  }

  private AttributedString row(ListedRow entry, boolean selected) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      text.append(align(i, i == 0 ? prefix(entry) : "", cell(entry, i)));
    }
    AttributedStyle style = AttributedStyle.DEFAULT;
    if (entry.isStuck()) {
      style = colours.alarm();
    } else if (entry.isHottest()) {
      style = colours.warning();
    }
    return new AttributedStringBuilder()
        .styled(selected ? style.inverse() : style, text)
        .styled(colours.accent(), bar(entry))
        .toAttributedString();
  }

  private String align(int column, String prefix, String text) {
    int width = widths[column];
    if (width == 0) {
      return "";
    }
    String indent = prefix.substring(Math.max(0, prefix.length() - Math.max(2, width / 2)));
    String fitted = indent + DisplayWidth.shorten(text, width - indent.length());
    return " ".repeat(column == 0 ? 0 : Widths.GAP)
        + (listing.isFigure(column)
            ? DisplayWidth.alignRight(fitted, width)
            : DisplayWidth.alignLeft(fitted, width));
  }

  private String bar(ListedRow entry) {
    int length = Math.min(LONGEST_BAR, room - Widths.total(widths) - Widths.GAP);
    if (length < SHORTEST_BAR || largest <= 0) {
      return "";
    }
    String block = charset.newEncoder().canEncode(BLOCK) ? BLOCK : "#";
    int blocks = (int) Math.round(length * Math.max(0, entry.sortValue()) / largest);
    return " ".repeat(Widths.GAP) + block.repeat(blocks);
  }
}
