package dev.hotpath.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.Guard;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Shop;
import dev.hotpath.cli.testing.Worker;
import dev.hotpath.internal.present.command.Listing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The packaged console in tmux, against real applications. */
@Tag("slow")
class ConsoleIT {

  private static final String ESCAPES = "\u001b]2;X\u0007\u009b9m";
  private static final String ESCAPED = "\\u001b]2;X";

  private static Shop shop;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    Tmux.requireOrSkip();
    shop = new Shop("profiling.budgets[slow].max=1ms");
  }

  @AfterAll
  static void stop() {
    if (shop != null) {
      shop.close();
    }
  }

  @BeforeEach
  void fill() {
    shop.profiler().reset();
    shop.record("slow", 2, 9000).record("frequent", 500, 1).record("注文", 1, 8000);
    shop.record(ESCAPES, 1, 7000);
    for (int i = 0; i < 60; i++) {
      shop.record("filler" + i, 1, 100 + i);
    }
    shop.profiler().measure("visit", () -> shop.sell("receipt " + ESCAPES));
  }

  @ParameterizedTest
  @CsvSource({"80,24", "200,50"})
  void everyViewWorksAndNoEscapeSequenceOfANameArrives(int columns, int rows) throws IOException {
    try (Guard open = shop.profiler().guard("open " + ESCAPES);
        Tmux tmux = console(columns, rows, "", shop.url())) {
      tmux.shows("Total*", "p99", "Self", "注文", ESCAPED, "1 warning").until(s -> fills(s, rows));
      tmux.until(screen -> assertThat(screen).containsSubsequence("\nslow", "\nfrequent"));
      tmux.press("End").shows("66 of 66", "Till.sell").press("Home").shows("1 of 66");

      tmux.press("s")
          .shows("Self*")
          .press("S", "S", "S", "S", "S", "S", "S", "S", "S")
          .shows("Calls*");
      tmux.until(screen -> assertThat(screen).containsPattern("Calls\\*.*\nfrequent +500"));
      shop.record("frequent", 25, 1);
      tmux.until(screen -> assertThat(screen).containsPattern("frequent +525"));

      tmux.press("/", "sellq", "BSpace", "Enter").shows("1 of 1", "filter: sell");
      tmux.press("Enter").shows("Details", "Distribution", "Callers", "visit");
      tmux.press("End", "Right", "Right", "Right", "Right").shows("receipt " + ESCAPED);
      tmux.press("Escape").shows("1 of 1").press("Escape").shows("of 66");

      tmux.press("t", "/", "visit", "Enter").shows("Call tree", "- visit", "Till.sell");
      tmux.press("Space").shows("+ visit", "1 of 1").press("Escape").shows("of 65");
      tabTo(tmux, "inflight").shows("In flight", "open " + ESCAPED);
      tmux.press("Tab").shows("No threads wait for one another");
      tmux.press("!").shows("Warnings", "above its budget").press("?").shows("Keys", "Ctrl-C");

      tmux.press("t", "w").shows("last 1m", "Call tree");
      List<String> names = Listing.tabs().stream().map(Listing::name).toList();
      for (int i = names.indexOf("functions"); i < names.indexOf("tree"); i++) {
        tmux.press("Left");
      }
      tmux.shows("Functions", "Calls/s");
      tmux.press("p").shows("PAUSED");
      assertThat(shop.profiler().report().paused()).isTrue();
      tmux.press("p").until(screen -> assertThat(screen).doesNotContain("PAUSED"));
      tmux.press("r").shows("Reset all figures?").press("n").shows("q quit");
      assertThat(shop.profiler().report().functions()).isNotEmpty();
      tmux.press("r", "y").shows("The figures were reset", "Nothing in this window");

      tmux.press("q").endsRestored(0);
      assertThat(tmux.raw()).contains("36", ESCAPED).doesNotContain("\u001b]2;X", "\u009b");
    }
  }

  @Test
  void showsPausesAndResetsAJvmByItsPid() throws Exception {
    try (Worker worker = new Worker(folder.resolve("worker"))) {
      worker.restart();
      try (Tmux tmux = console(120, 24, "", worker.source())) {
        tmux.shows("measured for").press("t").shows("Call tree", "pack");
        tmux.press("p").shows("PAUSED");
        tmux.press("r", "y").shows("The figures were reset");
        tmux.press("q").endsRestored(0);
      }
    }
  }

  @Test
  void followsResizesAndRestartsAndRestoresTheTerminalWhenItIsTerminated() throws IOException {
    Shop second = new Shop().record("slow", 3, 9000);
    int port = second.port();
    try (second;
        Tmux tmux = console(80, 24, "NO_COLOR=1", shop.url(), second.url())) {
      tmux.shows("2 of 2 instances", "more columns")
          .until(s -> assertThat(s).containsPattern("slow +5 "));
      tmux.resize(160, 40).shows("p99.9").until(screen -> fills(screen, 40));
      tmux.resize(12, 3).shows("Hotpath").resize(160, 30).until(screen -> fills(screen, 30));

      second.close();
      tmux.shows("1 of 2 instances", "Retrying http://127.0.0.1:" + port);
      try (Shop restarted =
          new Shop("server.port=" + port, "management.endpoint.hotpath.access=read-only")) {
        restarted.record("reborn", 1, 60_000);
        tmux.shows("2 of 2 instances", "reborn");
        tmux.press("r", "y").shows(port + ": it allows no changes");
      }

      tmux.terminate();
      tmux.endsRestored(143);
      assertThat(tmux.raw()).doesNotContainPattern("\u001b\\[([0-9]+;)*3[0-8](;[0-9]+)*m");
    }
  }

  @Test
  void ctrlCRestoresTheTerminal() throws IOException {
    try (Tmux tmux = console(80, 24, "", shop.url())) {
      tmux.shows("slow").press("/", "C-c").endsRestored(0);
    }
  }

  @Test
  void ctrlCEndsARecordingEarlyAndSavesIt() throws IOException {
    List<String> record = Run.jar("record", shop.url(), "-d", "1h", "-o", "saved.json");
    try (Tmux tmux = new Tmux(folder, 80, 24, "", record)) {
      tmux.shows("Recording [", "of 3600 s");
      shop.record("meanwhile", 1, 1);
      tmux.press("C-c").endsRestored(0);

      assertThat(folder.resolve("saved.json"))
          .content()
          .contains("meanwhile")
          .doesNotContain("filler");
    }
  }

  private static Tmux tabTo(Tmux tmux, String section) {
    List<String> names = Listing.tabs().stream().map(Listing::name).toList();
    for (int i = names.indexOf("tree"); i < names.indexOf(section); i++) {
      tmux.press("Tab");
    }
    return tmux;
  }

  private static void fills(String screen, int rows) {
    List<String> lines = screen.lines().toList();
    assertThat(lines).hasSize(rows);
    assertThat(lines.get(0)).startsWith("Hotpath");
    assertThat(lines.get(rows - 1)).endsWith("q quit");
  }

  private Tmux console(int columns, int rows, String environment, String... urls)
      throws IOException {
    List<String> command = Run.jar("console", "--interval=200ms");
    command.addAll(List.of(urls));
    return new Tmux(folder, columns, rows, environment, command);
  }
}
