package dev.hotpath.cli.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hotpath.cli.testing.Run;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real terminal: a tmux server of its own, with one command and then a look at what it left. */
final class Tmux implements AutoCloseable {

  private final Path folder;

  Tmux(Path folder, int columns, int rows, String environment, List<String> command)
      throws IOException {
    this.folder = folder;
    String quoted = command.stream().map(word -> "'" + word + "'").collect(Collectors.joining(" "));
    Path script =
        Files.writeString(
            folder.resolve("run.sh"),
            """
            trap : INT
            read start
            before=$(stty -g)
            env LC_ALL=C.UTF-8 %s sh -c 'echo $$ > pid; exec "$@"' sh %s
            status=$?
            [ "$before" = "$(stty -g)" ] && echo "restored, status $status"
            read end
            """
                .formatted(environment, quoted));
    run(
        "new-session",
        "-d",
        "-c",
        folder.toString(),
        "-x",
        "" + columns,
        "-y",
        "" + rows,
        "sh",
        script.toString());
    run("pipe-pane", "cat > '" + folder.resolve("raw") + "'");
    press("Enter");
  }

  static void requireOrSkip() {
    boolean found =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .anyMatch(folder -> new File(folder, "tmux").canExecute());
    if (System.getenv("HOTPATH_REQUIRE_TOOLS") != null) {
      assertThat(found).as("tmux is on the PATH, as HOTPATH_REQUIRE_TOOLS demands").isTrue();
    }
    if (!found) {
      System.err.println("Skipping the console's tests, because tmux is not on the PATH.");
    }
    assumeTrue(found, "tmux is not on the PATH");
  }

  /** Takes tmux's names for keys; other words are typed. */
  Tmux press(String... keys) {
    run(Stream.concat(Stream.of("send-keys"), Stream.of(keys)).toArray(String[]::new));
    return this;
  }

  Tmux resize(int columns, int rows) {
    run("resize-window", "-x", "" + columns, "-y", "" + rows);
    return this;
  }

  Tmux shows(String... texts) {
    return until(screen -> assertThat(screen).contains(texts));
  }

  Tmux until(Consumer<String> assertion) {
    await()
        .atMost(Duration.ofSeconds(6))
        .pollInterval(Duration.ofMillis(30))
        .untilAsserted(() -> assertion.accept(run("capture-pane", "-p")));
    return this;
  }

  void endsRestored(int status) {
    shows("restored, status " + status);
    assertThat(run("display-message", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}"))
        .isEqualToIgnoringNewLines("0 1 1");
  }

  /** Every byte that the command has sent to the terminal. */
  String raw() throws IOException {
    return Files.readString(folder.resolve("raw"));
  }

  void terminate() throws IOException {
    long pid = Long.parseLong(Files.readString(folder.resolve("pid")).strip());
    ProcessHandle.of(pid).orElseThrow().destroy();
  }

  private String run(String... arguments) {
    List<String> command = new ArrayList<>(List.of("tmux", "-u", "-f", "/dev/null", "-S"));
    command.add(folder.resolve("socket").toString());
    command.addAll(List.of(arguments));
    try {
      return Run.ofProcess(command).result();
    } catch (IOException | InterruptedException failure) {
      throw new IllegalStateException(failure);
    }
  }

  @Override
  public void close() {
    run("kill-server");
  }
}
