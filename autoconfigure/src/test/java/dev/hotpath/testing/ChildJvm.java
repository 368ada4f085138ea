package dev.hotpath.testing;

import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.SpringBootVersion;

/** A main class of the tests in a JVM of its own. Its argument is a folder for its files. */
public final class ChildJvm implements AutoCloseable {

  /** The condition for tests that are slow, so that {@code .ci/run} runs them once. */
  public static final String ONCE_IN_CI = "dev.hotpath.testing.ChildJvm#isFirstRunOfCi";

  private final Path output;
  private final Process process;

  public ChildJvm(Class<?> main, Path folder, String... flags) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:TieredStopAtLevel=1");
    command.addAll(List.of(flags));
    command.addAll(List.of(main.getName(), folder.toString()));
    output = folder.resolve("output.txt");
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    process = builder.redirectOutput(output.toFile()).start();
  }

  static boolean isFirstRunOfCi() {
    return System.getenv("HOTPATH_REQUIRE_TOOLS") != null
        && SpringBootVersion.getVersion().startsWith("3.");
  }

  /** The tests' class path, without the jars that have this in their name. */
  public static String classPathWithout(String jar) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(entry -> !entry.contains(jar))
        .collect(Collectors.joining(File.pathSeparator));
  }

  /** Waits for the line that begins so, and returns the rest of it. */
  public String awaitLine(String start) throws IOException {
    await()
        .atMost(Duration.ofMinutes(5))
        .until(() -> !process.isAlive() || find(start).isPresent());
    String log = output();
    return find(start).orElseThrow(() -> new AssertionError("The JVM ended early:\n" + log));
  }

  public String output() throws IOException {
    return Files.readString(output);
  }

  private Optional<String> find(String start) throws IOException {
    String log = output();
    return log.substring(0, log.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.startsWith(start))
        .map(line -> line.substring(start.length()))
        .findFirst();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
