package dev.hotpath.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.delivery.CompressedReport;
import dev.hotpath.internal.present.format.Format;
import dev.hotpath.internal.present.format.Options;
import dev.hotpath.internal.present.snapshot.history.HistoryReader;
import dev.hotpath.internal.report.Percentile;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.LongSummaryStatistics;
import java.util.Scanner;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * What it costs to write a {@link LargeHistory}, and to open a span of it as the endpoint's whole
 * JSON report with its findings. A folder that is given is kept, and if it is there already, it is
 * only read.
 */
public final class HistoryCost {

  private static final int ROUNDS = Integer.getInteger("rounds", 5);
  private static final String SMALL_HEAP = "-Xmx48m";

  /** A minute before every length of interval ends, a span needs the most files. */
  private static final Instant END = LargeHistory.START.plus(Duration.parse("PT23H59M"));

  private HistoryCost() {}

  public static void main(String[] arguments) throws Exception {
    boolean kept = arguments.length > 0;
    Path folder = kept ? Path.of(arguments[0]) : Files.createTempDirectory("hotpath-history");
    if (kept && Files.exists(folder)) {
      open((span, scope) -> HistoryReader.read(folder, span, scope));
      return;
    }
    try {
      LargeHistory service = writeFourteenDays(folder);
      open(service.history::read);
      boolean fits = opensInSmallHeap(folder);
      // This hour has the merges of any hour, and the size limit makes it delete.
      long cpuNs = service.write(60, 1);
      System.out.printf(
          "Writing and merging: %.0f ms a minute, %.2f%% of a core%n", cpuNs / 60e6, cpuNs / 36e9);
      checkSize(folder);
      require(fits, "Reading failed in the small heap.");
    } finally {
      if (!kept) {
        FileSystemUtils.deleteRecursively(folder);
      }
    }
  }

  /** Intervals are short where the spans begin and end, so that there are parts to read. */
  private static LargeHistory writeFourteenDays(Path folder) throws IOException {
    LargeHistory service = new LargeHistory(folder);
    service.write(2, 5);
    service.write(5, 10);
    service.write(22, 60);
    service.write(5, 10);
    service.write(10, 1);
    service.copyFirstDayBack(13);
    service.write(1, 1);
    checkSize(folder);
    return service;
  }

  private static void checkSize(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      LongSummaryStatistics sizes =
          files.mapToLong(file -> file.toFile().length()).summaryStatistics();
      System.out.printf("Folder: %d files, %d MB%n", sizes.getCount(), sizes.getSum() >> 20);
      require(sizes.getSum() <= LargeHistory.MOST_BYTES, "The folder is past its size limit.");
    }
  }

  private static void open(BiFunction<Span, ReadRequest, Snapshot> history) {
    for (int days : new int[] {1, 14}) {
      Span span = new Span(Duration.ofDays(days), null, END, null, false);
      Options options =
          Options.of(Format.JSON, Query.everything(Percentile.DEFAULTS)).withSpan(span);
      double[] seconds = new double[ROUNDS];
      for (int round = 0; round < ROUNDS; round++) {
        long start = System.nanoTime();
        Snapshot snapshot = history.apply(span, options.scope());
        CompressedReport report = CompressedReport.of(options, snapshot);
        seconds[round] = (System.nanoTime() - start) / 1e9;
        check(Duration.ofDays(days), snapshot, report);
      }
      System.out.printf(
          "Opening %s: %.2f s the first time, median %.2f s of %d%n",
          span.window(), seconds[0], median(seconds), ROUNDS);
    }
  }

  private static void check(Duration length, Snapshot snapshot, CompressedReport report) {
    Duration covered = Duration.ofNanos(snapshot.header().spanNs());
    long requests =
        snapshot.rows(Sections.ROUTES).stream()
            .mapToLong(row -> row.require(TimingFields.DURATION).count())
            .sum();
    // The 14 days begin a minute before the history does.
    require(
        covered.plusMinutes(1).compareTo(length) >= 0, "The history covers only " + covered + ".");
    require(
        requests == covered.toSeconds() * LargeHistory.REQUESTS_A_SECOND,
        "The span of " + covered + " has " + requests + " requests.");
    require(snapshot.rows(Sections.SQL).size() == 3000, "Statements are missing.");
    Stream<String> texts = new Scanner(report.open(), UTF_8).useDelimiter("\"").tokens();
    require(texts.anyMatch("n-plus-one"::equals), "The N+1 was not found.");
  }

  private static boolean opensInSmallHeap(Path folder) throws IOException, InterruptedException {
    System.out.println("The folder alone, in a new JVM with " + SMALL_HEAP + ":");
    Process reader =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                SMALL_HEAP,
                "-Drounds=1",
                "-cp",
                System.getProperty("java.class.path"),
                HistoryCost.class.getName(),
                folder.toString())
            .inheritIO()
            .start();
    return reader.waitFor() == 0;
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  private static void require(boolean holds, String problem) {
    if (!holds) {
      throw new IllegalStateException(problem);
    }
  }
}
