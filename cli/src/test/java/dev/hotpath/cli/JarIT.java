package dev.hotpath.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.cli.testing.Instance;
import dev.hotpath.cli.testing.Run;
import dev.hotpath.cli.testing.Snapshots;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar in a process of its own, with a heap of 256 MB. */
class JarIT {

  private static final String START = "{\"format\":\"hotpath-snapshot\",\"version\":1,";
  private static final String TREE = START + "\"sections\":{\"tree\":[";

  @TempDir Path folder;

  @Test
  void jarHoldsNoSpring() throws IOException {
    try (ZipFile jar = new ZipFile("target/hotpath.jar")) {
      assertThat(jar.stream().map(ZipEntry::getName)).noneMatch(name -> name.contains("spring"));
    }
  }

  @Test
  void filePastALimitGetsOneLineWithinTheHeap() throws Exception {
    String histogram = START + "\"sections\":{\"functions\":[{\"duration\":{\"buckets\":[";
    String longText = "注" + "x".repeat(99_000);
    String signatures = START + "\"signatures\":[";

    assertRefused("64 MiB", START, 70, i -> " ".repeat(1 << 20));
    assertRefused("512 levels", TREE, 1000, i -> "{\"id\":\"a\",\"children\":[");
    assertRefused("55,296 buckets", histogram, 100_000, i -> "1,");
    assertRefused(
        "200,000 rows", TREE, 210_000, i -> "{\"id\":\"" + i + "\",\"calls\":999,\"selfNs\":999},");
    assertRefused("1,000,000 values", signatures, 1100, i -> "\"a\",".repeat(1000));
    assertRefused("16,000,000 characters", signatures, 200, i -> "\"" + longText + "\",");
    assertRefused("100,000 characters", signatures + "\"", 10, i -> longText);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void writeThatFailsHalfwayLeavesTheOldFileWhole() throws Exception {
    Instance instance = new Instance(3).calls("pay", 50_000, 1e6, 3, new Random(7));
    String source = Snapshots.save(folder.resolve("source.json"), instance.snapshot());
    Path old = Files.writeString(folder.resolve("old.json"), "old");
    List<String> command = new ArrayList<>(List.of("sh", "-c", "ulimit -f 8 && exec \"$@\"", "sh"));
    command.addAll(Run.jar("merge", source, "--output", old.toString()));

    assertThat(Run.ofProcess(command).refusal()).contains("left as it was");
    assertThat(old).hasContent("old");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("source.json", "old.json");
  }

  private void assertRefused(String limit, String start, int parts, IntFunction<String> part)
      throws Exception {
    Path file = folder.resolve("large.json.gz");
    try (Writer out =
        new OutputStreamWriter(new GZIPOutputStream(Files.newOutputStream(file)), UTF_8)) {
      out.write(start);
      for (int i = 0; i < parts; i++) {
        out.write(part.apply(i));
      }
    }
    assertThat(Run.ofProcess(Run.jar("report", file.toString())).refusal()).contains(limit);
  }
}
