package dev.hotpath.cli.console;

import java.util.List;
import org.jline.keymap.KeyMap;

/** What a key press means, with the sequences that terminals send for it and its help. */
enum Key {
  NEXT_TAB("Tab, Right, l", "next tab; in details, pan right", "\t", "\033[C", "\033OC", "l"),
  PREVIOUS_TAB(
      "Shift-Tab, Left, h",
      "previous tab; in details, pan left",
      "\033[Z",
      "\033[D",
      "\033OD",
      "h"),
  DOWN("Down, Up, j, k", "move", "\033[B", "\033OB", "j"),
  UP("", "", "\033[A", "\033OA", "k"),
  PAGE_DOWN("PgDn, PgUp", "move by a page", "\033[6~"),
  PAGE_UP("", "", "\033[5~"),
  FIRST("Home, End, g, G", "first and last row", "\033[H", "\033OH", "\033[1~", "g"),
  LAST("", "", "\033[F", "\033OF", "\033[4~", "G"),
  OPEN("Enter", "details: distribution, callers, calls, logged values", "\r", "\n"),
  BACK("Esc", "go back, or clear the filter", "\033"),
  ERASE("", "", "\177", "\b"),
  SORT_NEXT("s, S", "sort by the next or previous column, and show it", "s"),
  SORT_PREVIOUS("", "", "S"),
  FILTER("/", "filter by name", "/"),
  NEXT_TABLE("v", "the tab's next table, such as allocation", "v"),
  TREE("t", "the call tree", "t"),
  FOLD("Space", "fold or unfold a row's callees", " "),
  WARNINGS("!", "the warnings", "!"),
  WINDOW("w", "window: since the start, or the last 1, 5 or 15 minutes", "w"),
  PAUSE("p", "pause or resume measuring, on every instance", "p"),
  RESET("r", "reset the figures, on every instance; asks first", "r"),
  HELP("?", "this help", "?"),
  QUIT("q, Ctrl-C", "quit", "q"),
  INTERRUPT("", "", "\003"),
  /** Any other character, or the start of an unknown sequence. */
  OTHER("", "", "\033[", "\033O");

  /** How long a lone Esc waits for the rest of a sequence. */
  private static final int ESCAPE_MILLIS = 50;

  private final String label;
  private final String help;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> sequences;

  Key(String label, String help, String... sequences) {
    this.label = label;
    this.help = help;
    this.sequences = List.of(sequences);
  }

  static KeyMap<Key> map() {
    KeyMap<Key> map = new KeyMap<>();
    for (Key key : values()) {
      key.sequences.forEach(sequence -> map.bind(key, sequence));
    }
    map.setNomatch(OTHER);
    map.setUnicode(OTHER);
    map.setAmbiguousTimeout(ESCAPE_MILLIS);
    return map;
  }

  static List<String> helpLines() {
    return List.of(values()).stream()
        .filter(key -> !key.label.isEmpty())
        .map(key -> "%-20s%s".formatted(key.label, key.help))
        .toList();
  }
}
