package dev.hotpath.cli;

import static dev.hotpath.cli.testing.Snapshots.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hotpath.cli.source.Fleet;
import dev.hotpath.cli.source.SnapshotFile;
import dev.hotpath.cli.source.SnapshotSource;
import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import io.modelcontextprotocol.server.McpServerFeatures.SyncToolSpecification;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every line of {@code src/test/resources/released/command-line.txt} must still hold. Today's lines
 * are written to {@code target/released}, from where a release copies them.
 */
class ReleasedCommandLineTests {

  private static final String LIST = "released/command-line.txt";
  private static final String FIELD = "\"(\\w+)\":";
  private static final String DEMO = "src/test/resources/snapshots/v1/demo.json.gz";

  @Test
  void everyReleasedFlagToolAndJsonFieldStillExists(@TempDir Path folder) throws IOException {
    Set<String> current = new TreeSet<>();
    String commands = Run.of("--help").result().split("Commands:", -1)[1];
    for (String command : matches(commands, "(?m)^  (\\w+) ").toList()) {
      // Only the start of an option's line counts, because a description may name another option.
      matches(Run.of(command, "--help").result(), "(?m)^ {2,6}((?:-\\w, )?--[\\w-]+)")
          .flatMap(names -> Stream.of(names.split(", ", -1)))
          .forEach(flag -> current.add(command + " " + flag));
    }
    matches(comparisonAsJson(folder), FIELD).forEach(field -> current.add("compare JSON " + field));
    current.addAll(mcpToolsAndArguments());
    // Real traffic gives these sections some fields that the library's short workload lacks.
    for (String section : List.of("routes", "sql", "connections")) {
      matches(Run.of("report", DEMO, "--section", section, "--format=json").result(), FIELD)
          .forEach(field -> current.add("report JSON " + section + " " + field));
    }
    Files.createDirectories(Path.of("target/released"));
    Files.write(Path.of("target", LIST), current);
    List<String> released = Files.readAllLines(Path.of("src/test/resources", LIST));

    assertThat(released).isNotEmpty();
    assertThat(released.stream().filter(name -> !current.contains(name)))
        .as("released names that are gone")
        .isEmpty();
  }

  private static String comparisonAsJson(Path folder) throws IOException {
    Instance run = new Instance().calls("pay", 100, 1e6, 0, new Random(7));
    String file = save(folder.resolve("run.json"), run.snapshot());
    return Run.of("compare", file, file, "--format=json").result()
        + Run.of("compare", DEMO, DEMO, "--format=json").result();
  }

  private static List<String> mcpToolsAndArguments() {
    McpTools tools =
        new McpTools(
            new Fleet<SnapshotSource>(List.of(new SnapshotFile(DEMO))),
            (fleet, request) -> fail("Listing the tools reads nothing."));
    List<String> names = new ArrayList<>();
    for (SyncToolSpecification specification : tools.all()) {
      String name = "mcp tool " + specification.tool().name();
      names.add(name);
      new ObjectMapper()
          .valueToTree(specification.tool().inputSchema())
          .path("properties")
          .fieldNames()
          .forEachRemaining(argument -> names.add(name + " " + argument));
    }
    return names;
  }

  private static Stream<String> matches(String text, String regex) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1));
  }
}
