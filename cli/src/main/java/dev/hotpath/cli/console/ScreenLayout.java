package dev.hotpath.cli.console;

import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.terminal.Colours;
import dev.hotpath.internal.present.command.ListedRow;
import dev.hotpath.internal.present.command.Listing;
import dev.hotpath.internal.present.table.DisplayWidth;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Snapshot;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/** Lays out one screen: headline, tabs, the view, what needs attention, and the keys. */
record ScreenLayout(Session session, int width, int height, Colours colours, Charset charset) {

  /** The number of lines that are reserved for everything but the view. */
  static final int FRAME_LINES = 5;

  private static final int MOST_NOTICE_LINES = 3;

  /** Returns exactly as many lines as the screen has, none of them wider than it. */
  List<AttributedString> paint() {
    List<AttributedString> foot = notices();
    foot.add(keys());
    List<AttributedString> lines = new ArrayList<>(List.of(headline(), tabs()));
    int room = Math.max(0, height - lines.size() - foot.size());
    lines.addAll(view(room).stream().limit(room).toList());
    while (lines.size() + foot.size() < height) {
      lines.add(AttributedString.EMPTY);
    }
    lines.addAll(foot);
    return lines.stream().limit(height).map(line -> line.columnSubSequence(0, width)).toList();
  }

  /** Makes text safe to print. All text from the application passes here or through a table. */
  private AttributedString text(String text, AttributedStyle style) {
    return new AttributedString(Printable.encodable(Printable.of(text), charset), style);
  }

  private AttributedString headline() {
    ReportHeader header = session.header;
    String window = session.options.window();
    int all = session.fetcher.instances();
    int answering = all - session.answer.missing().size();
    String application = DisplayWidth.shorten(Printable.of(header.application()), width / 3);
    return new AttributedStringBuilder()
        .append("Hotpath  ", colours.title())
        .append(text(application, AttributedStyle.BOLD))
        .append(all == 1 ? "" : "  " + answering + " of " + all + " instances")
        .append(
            window == null
                ? "  measured for " + HumanFormat.time(header.elapsedNs())
                : "  last " + window)
        .append(header.paused() ? "  PAUSED" : "", colours.warning())
        .append(answering == 0 ? "  OFFLINE" : "", colours.alarm())
        .toAttributedString();
  }

  /** Returns the tabs, scrolled so that the current one is in view. */
  private AttributedString tabs() {
    List<String> names = session.tabs.stream().map(tab -> " " + tab.name() + " ").toList();
    int first = 0;
    while (first < session.tab
        && String.join("", names.subList(first, session.tab + 1)).length() > width - 2) {
      first++;
    }
    AttributedStringBuilder line = new AttributedStringBuilder().append(first > 0 ? "<" : "");
    for (int i = first; i < names.size(); i++) {
      if (i != session.tab && line.length() + names.get(i).length() >= width) {
        return line.append(">").toAttributedString();
      }
      line.append(
          names.get(i), i == session.tab ? colours.title().inverse() : AttributedStyle.DEFAULT);
    }
    return line.toAttributedString();
  }

  private List<AttributedString> view(int room) {
    return switch (session.mode) {
      case HELP -> page("Keys", Key.helpLines(), room);
      case WARNINGS -> page("Warnings", Pages.warnings(session.header.warnings(), width), room);
      case DETAILS -> page("Details", details(), room);
      case LIST, FILTER, CONFIRM_RESET -> list(room);
    };
  }

  private List<String> details() {
    List<String> lines = new ArrayList<>();
    Listing listing = session.listing();
    ListedRow row = session.opened;
    // The tables of a timed row begin with its columns anyway.
    if (row != null && !listing.isTimed()) {
      lines.addAll(Pages.fields(row, listing, session.options, width));
    } else if (row != null && DisplayWidth.of(row.name()) > Pages.nameRoom(width)) {
      lines.addAll(Pages.wrap("", row.name(), width));
      lines.add("");
    }
    Snapshot snapshot = session.answer.snapshot();
    List<String> causes =
        row == null || snapshot == null ? List.of() : listing.explain(row, snapshot);
    causes.forEach(line -> lines.addAll(Pages.wrap("", line, width)));
    if (!causes.isEmpty()) {
      lines.add("");
    }
    boolean loaded = session.answer.request().equals(session.request());
    lines.addAll(loaded ? Pages.fitted(session.answer.details(), width) : List.of("Loading..."));
    return lines;
  }

  private List<AttributedString> page(String title, List<String> content, int room) {
    String[] all = content.toArray(String[]::new);
    int widest = content.stream().map(Printable::of).mapToInt(DisplayWidth::of).max().orElse(0);
    session.scroll = Math.max(0, Math.min(session.scroll, all.length - (room - 1)));
    session.pan = Math.max(0, Math.min(session.pan, widest - width));
    int end = Math.min(all.length, session.scroll + room - 1);
    String more =
        (end < all.length ? "  more below" : "")
            + (session.pan + width < widest ? "  more at the right" : "");
    List<AttributedString> lines = new ArrayList<>(List.of(caption(title, more)));
    for (int i = session.scroll; i < end; i++) {
      AttributedStyle style =
          session.mode == Session.Mode.DETAILS ? colours.ofLine(all, i) : AttributedStyle.DEFAULT;
      lines.add(text(all[i], style).columnSubSequence(session.pan, session.pan + width));
    }
    return lines;
  }

  private AttributedString caption(String title, String hints) {
    return new AttributedStringBuilder()
        .append(title, AttributedStyle.BOLD)
        .append(text(hints, AttributedStyle.DEFAULT.faint()))
        .toAttributedString();
  }

  private List<AttributedString> list(int room) {
    Listing listing = session.listing();

    String filter = session.filter.isEmpty() ? "" : "  filter: " + session.filter;
    if (listing.tableCount() == 0) {
      List<AttributedString> lines = new ArrayList<>();
      lines.add(caption(listing.title(), filter));
      Pages.wrap("", whyEmpty(), width)
          .forEach(line -> lines.add(text(line, AttributedStyle.DEFAULT)));
      return lines;
    }
    Grid grid = new Grid(listing, width, colours, charset);
    long hidden = grid.hiddenColumns();
    String hints =
        "  "
            + (listing.selected() + 1)
            + " of "
            + listing.entries().size()
            + filter
            + (hidden > 0
                ? "  s: " + hidden + (hidden == 1 ? " more column" : " more columns")
                : "")
            + (listing.tableCount() > 1 ? "  v: next table" : "");
    List<AttributedString> lines = new ArrayList<>(List.of(caption(listing.title(), hints)));
    lines.addAll(grid.lines(room - 1));
    return lines;
  }

  private String whyEmpty() {
    Listing listing = session.listing();
    Snapshot snapshot = session.answer.snapshot();
    if (snapshot == null || !session.isAnswered()) {
      return "Loading...";
    }
    if (listing.hasRowsIn(snapshot)) {
      return "No row matches. Esc clears the filter.";
    }
    return (session.options.window() == null ? "" : "Nothing in this window. ")
        + listing.whenEmpty();
  }

  /** Shows the outcome of a change, or else the missing instances, or else the first warning. */
  private List<AttributedString> notices() {
    String outcome = session.fetcher.outcome();
    List<Fleet.Missing> missing = session.answer.missing();
    int warnings = session.header.warnings().size();
    List<AttributedString> lines = new ArrayList<>();
    if (outcome != null || !missing.isEmpty()) {
      String message =
          outcome != null ? outcome : "Retrying " + Fleet.Missing.failureOf(missing).getMessage();
      AttributedStyle style = outcome != null ? AttributedStyle.BOLD : colours.alarm();
      Pages.wrap("", message, width).stream()
          .limit(MOST_NOTICE_LINES)
          .forEach(line -> lines.add(text(line, style)));
    } else if (warnings > 0) {
      String lead = warnings + (warnings == 1 ? " warning" : " warnings") + " (press !): ";
      String first = Printable.of(session.header.warnings().get(0).message());
      int room = Math.max(1, width - lead.length());
      lines.add(text(lead + DisplayWidth.shorten(first, room), colours.warning()));
    }
    return lines;
  }

  private AttributedString keys() {
    int instances = session.fetcher.instances();
    return switch (session.mode) {
      case FILTER -> text("Filter: " + session.filter + "_", AttributedStyle.BOLD);
      case CONFIRM_RESET ->
          text(
              "Reset all figures"
                  + (instances > 1 ? " on " + instances + " instances" : "")
                  + "? y/n",
              colours.alarm());
      case LIST ->
          hints(
              "Tab next",
              "Enter details",
              "s sort",
              "/ filter",
              "w window",
              "p pause",
              "? help",
              "q quit");
      case DETAILS, WARNINGS, HELP ->
          hints("Esc back", "Arrows scroll", "w window", "? help", "q quit");
    };
  }

  private AttributedString hints(String... hints) {
    AttributedStringBuilder line = new AttributedStringBuilder();
    for (String hint : hints) {
      int space = hint.indexOf(' ');
      line.append(hint.substring(0, space), colours.title()).append(hint.substring(space) + "  ");
    }
    return line.toAttributedString();
  }
}
