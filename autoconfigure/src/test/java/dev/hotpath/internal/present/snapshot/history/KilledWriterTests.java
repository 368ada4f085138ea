package dev.hotpath.internal.present.snapshot.history;

import static dev.hotpath.internal.present.snapshot.history.WritingInstance.MIDNIGHT;
import static dev.hotpath.internal.present.snapshot.history.WritingInstance.MINUTE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import dev.hotpath.testing.ChildJvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills a JVM that does nothing but write, merge and delete, and starts it again on the same
 * folder.
 */
@EnabledIf(ChildJvm.ONCE_IN_CI)
@Tag("slow")
class KilledWriterTests {

  private static final int KILLS = 6;
  private static final String FINISHED = "Finished ";

  /** Interval n of a run has one call of n microseconds, so the sum shows which ones are there. */
  public static void main(String[] arguments) {
    int run = Integer.getInteger("run");
    Path folder = Path.of(arguments[0]).resolveSibling("history");
    WritingInstance app =
        new WritingInstance(folder, MIDNIGHT.plus(Duration.ofDays(run)), "1." + run);
    for (int interval = 1; interval <= 1200; interval++) {
      app.request("run " + run, 1, 1000L * interval).endInterval(MINUTE.multipliedBy(2));
      System.out.println(FINISHED + interval + ".");
    }
  }

  @Test
  void everyFinishedIntervalIsThereOnce(@TempDir Path folder) throws Exception {
    Random random = new Random(26);
    Map<String, Long> found = new HashMap<>();
    for (int run = 0; run < KILLS; run++) {
      Path output = Files.createDirectory(folder.resolve("run" + run));
      ChildJvm writer = new ChildJvm(KilledWriterTests.class, output, "-Drun=" + run);
      try (writer) {
        writer.awaitLine(FINISHED + (1 + random.nextInt(60)) + ".");
        LockSupport.parkNanos(random.nextInt(20_000_000));
      }
      long finished = writer.output().lines().filter(line -> line.startsWith(FINISHED)).count();

      Snapshot history = WritingInstance.read(folder.resolve("history"), Span.ALL);

      assertThat(history.header().warnings()).isEmpty();
      assertThat(history.rows(Sections.ROUTES)).hasSize(run + 1);
      for (Row row : history.rows(Sections.ROUTES)) {
        Histogram calls = row.require(TimingFields.DURATION);
        assertThat(calls.sum()).isEqualTo(1000 * calls.count() * (calls.count() + 1) / 2);
        Long earlier = found.putIfAbsent(row.require(Fields.ID), calls.count());
        assertThat(calls.count())
            .isBetween(
                earlier == null ? finished : earlier, earlier == null ? finished + 1 : earlier);
      }
    }
  }
}
