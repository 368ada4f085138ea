package dev.hotpath.cli.console;

import dev.hotpath.cli.source.Endpoint;
import dev.hotpath.internal.present.command.ListedRow;
import dev.hotpath.internal.present.command.Listing;
import dev.hotpath.internal.present.command.ReportRequest;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Snapshot;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where the user is in the console, and what each key does there. */
final class Session {

  /** What fills the screen, or has the keyboard. */
  enum Mode {
    LIST,
    FILTER,
    CONFIRM_RESET,
    DETAILS,
    WARNINGS,
    HELP
  }

  private static final int PAN_COLUMNS = 20;

  final List<Listing> tabs = Listing.tabs();
  final BackgroundFetcher fetcher;
  Mode mode = Mode.LIST;
  int tab;
  String filter;
  ReportRequest options;
  @Nullable ListedRow opened;
  BackgroundFetcher.Answer answer;

  /** The header of the latest snapshot, whichever tab it was fetched for. */
  ReportHeader header;

  /** How far a page is scrolled, in lines and in columns. */
  int scroll;

  int pan;

  Session(BackgroundFetcher fetcher, ReportRequest options) {
    this.fetcher = fetcher;
    this.options = options;
    this.filter = options.filter();
    this.answer = fetcher.latest();
    Snapshot whole = Objects.requireNonNull(answer.snapshot());
    this.header = whole.header();
    this.tab = Listing.openingTab(tabs, whole);
  }

  Listing listing() {
    return tabs.get(tab);
  }

  /** Whether the answer is for this tab and window, and not for one that the user has left. */
  boolean isAnswered() {
    return answer.request().rows().equals(listing().request(options));
  }

  BackgroundFetcher.Request request() {
    ListedRow row = mode == Mode.DETAILS ? opened : null;
    return new BackgroundFetcher.Request(
        listing().request(options), row == null ? null : listing().detailsRequest(row, options));
  }

  /** Takes the fetcher's latest answer, and tells the fetcher what is needed next. */
  void refresh() {
    fetcher.want(request());
    answer = fetcher.latest();
    Snapshot snapshot = answer.snapshot();
    if (snapshot != null) {
      header = snapshot.header();
    }
    listing().update(isAnswered() ? snapshot : null, options, filter);
    ListedRow selected = listing().selectedRow();
    if (opened != null && selected != null && listing().isSelectionPresent()) {
      opened = selected;
    }
  }

  /** Handles a key, and returns false if the user quits. */
  boolean press(Key key, String text, int pageHeight) {
    fetcher.forgetOutcome();
    if (mode == Mode.FILTER) {
      editFilter(key, text);
    } else if (mode == Mode.CONFIRM_RESET) {
      if (text.equalsIgnoreCase("y")) {
        fetcher.change(Endpoint::reset, "The figures were reset.");
      }
      show(Mode.LIST);
    } else if (key == Key.QUIT) {
      return false;
    } else {
      act(key, pageHeight);
    }
    return key != Key.INTERRUPT;
  }

  private void editFilter(Key key, String text) {
    if (key == Key.OPEN || key == Key.BACK) {
      filter = key == Key.OPEN ? filter : "";
      show(Mode.LIST);
    } else if (key == Key.ERASE) {
      filter = filter.replaceFirst("(?s).\\z", "");
    } else if (text.chars().noneMatch(Character::isISOControl)) {
      filter += text;
    }
  }

  private void act(Key key, int pageHeight) {
    switch (key) {
      case DOWN -> move(1);
      case UP -> move(-1);
      case PAGE_DOWN -> move(pageHeight);
      case PAGE_UP -> move(-pageHeight);
      case FIRST -> move(-Integer.MAX_VALUE);
      case LAST -> move(Integer.MAX_VALUE);
      case NEXT_TAB -> sideways(1);
      case PREVIOUS_TAB -> sideways(-1);
      case TREE -> showTab(tabs.stream().map(Listing::name).toList().indexOf("tree"));
      case BACK, ERASE -> back();
      case HELP -> show(mode == Mode.HELP ? Mode.LIST : Mode.HELP);
      case WARNINGS -> show(mode == Mode.WARNINGS ? Mode.LIST : Mode.WARNINGS);
      case RESET -> show(Mode.CONFIRM_RESET);
      case WINDOW -> options = options.withNextWindow();
      case PAUSE -> {
        boolean pause = !header.paused();
        fetcher.change(
            e -> e.setPaused(pause), pause ? "Measuring is paused." : "Measuring again.");
      }
      default -> {
        if (mode == Mode.LIST) {
          actOnList(key);
        }
      }
    }
  }

  private void actOnList(Key key) {
    switch (key) {
      case SORT_NEXT -> listing().sortBy(1);
      case SORT_PREVIOUS -> listing().sortBy(-1);
      case NEXT_TABLE -> listing().nextTable();
      case FOLD -> listing().fold();
      case FILTER -> show(Mode.FILTER);
      case OPEN -> {
        listing().move(0);
        opened = listing().selectedRow();
        show(opened == null ? Mode.LIST : Mode.DETAILS);
      }
      default -> {}
    }
  }

  private void move(int lines) {
    if (mode == Mode.LIST) {
      listing().move(lines);
    } else {
      scroll = (int) Math.max(0, Math.min(Integer.MAX_VALUE, (long) scroll + lines));
    }
  }

  private void sideways(int step) {
    if (mode == Mode.DETAILS) {
      pan = Math.max(0, pan + step * PAN_COLUMNS);
    } else {
      showTab(Math.floorMod(tab + step, tabs.size()));
    }
  }

  private void back() {
    filter = mode == Mode.LIST ? "" : filter;
    show(Mode.LIST);
  }

  private void showTab(int index) {
    tab = index;
    show(Mode.LIST);
  }

  private void show(Mode next) {
    mode = next;
    scroll = 0;
    pan = 0;
  }
}
