package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads a span of a folder as one snapshot, one file at a time. */
public final class HistoryReader {

  /** The kinds of all warnings about the history begin with this. */
  public static final String WARNING_PREFIX = "history-";

  /** The kind of warning for a steady span that has little but warm-up, and so includes it. */
  public static final String WARM_UP = WARNING_PREFIX + "warm-up";

  /** An instance may delete a file between the listing and the reading. */
  private static final int ATTEMPTS = 5;

  private static final int MOST_SKIPPED_NAMED = 10;

  /** One row's chart should have about this many periods. */
  private static final int PERIODS_OF_A_ROW = 48;

  private final HistoryFolder folder;
  private final Map<HistoryFile, StoredSnapshot> unwritten;
  private final Span span;
  private final ReadRequest scope;
  private final Instant start;
  private final Instant end;
  private final Set<Section> wanted;
  private final Map<String, String> releaseByRun = new HashMap<>();
  private final Map<String, String> skipped = new ConcurrentSkipListMap<>();

  HistoryReader(
      HistoryFolder folder,
      Map<HistoryFile, StoredSnapshot> unwritten,
      Span span,
      ReadRequest scope,
      Instant now) {
    this.folder = folder;
    this.unwritten = unwritten;
    this.span = span;
    this.scope = scope;
    this.start = span.start(now);
    this.end = span.end(now);
    this.wanted = sectionsFor(scope);
  }

  /** Reads a folder without its application. */
  public static Snapshot read(Path folder, Span span, ReadRequest scope) {
    return new HistoryReader(new HistoryFolder(folder), Map.of(), span, scope, Instant.now())
        .read();
  }

  /** The stored sections from which those of the request are made. */
  static Set<Section> sectionsFor(ReadRequest scope) {
    Set<Section> sections = new HashSet<>(scope.sections());
    if (sections.contains(Sections.CALLS)) {
      sections.addAll(Sections.STORED);
      sections.remove(Sections.HOTSPOTS);
      sections.remove(Sections.STACKS);
    }
    if (sections.contains(Sections.UNSEEN)) {
      sections.add(Sections.FUNCTIONS);
    }
    if (scope.sections().contains(Sections.HOTSPOTS)
        || scope.sections().contains(Sections.STACKS)) {
      sections.addAll(List.of(Sections.HOTSPOTS, Sections.SAMPLES));
    }
    if (sections.contains(Sections.FINDINGS)) {
      sections.add(Sections.ACCEPTED);
    }
    return sections;
  }

  static ReportWarning skipped(String name, String reason) {
    String message = "The history's file %s was skipped, because %s.";
    return new ReportWarning(
        WARNING_PREFIX + "file-skipped", name, message.formatted(Printable.of(name), reason));
  }

  /** Throws a {@link CommandException} if there is no history to read. */
  Snapshot read() {
    for (int attempt = 1; ; ) {
      try {
        Snapshot snapshot = readAllOrNothing();
        if (snapshot != null) {
          return snapshot;
        }
      } catch (IOException failure) {
        if (!(failure instanceof NoSuchFileException) || attempt++ == ATTEMPTS) {
          throw new CommandException(
              "the history cannot be read (%s). Check the folder and its permissions."
                  .formatted(HistoryFolder.reasonOf(failure)),
              failure);
        }
      }
    }
  }

  /** Returns null if it met damaged files. The next attempt takes their parts, if there are any. */
  private @Nullable Snapshot readAllOrNothing() throws IOException {
    HistoryFolder.Contents contents = folder.list();
    Set<HistoryFile> files = new HashSet<>(contents.sizes().keySet());
    files.addAll(unwritten.keySet());
    if (files.isEmpty()) {
      throw new CommandException(
          "it is a folder without a history. Give the folder of profiling.history.directory, or name the snapshot files in it.");
    }
    contents.foreign().forEach(name -> skipped.put(name, "Hotpath did not write it"));
    files.removeIf(file -> skipped.containsKey(file.name()));
    int skippedBefore = skipped.size();
    List<FileTree> trees = FileTree.of(files);
    List<HistoryFile> chosen = choose(trees);
    List<ReportWarning> warnings = new ArrayList<>();
    if (span.steady() && !leaveOutWarmUp(chosen, FileTree.warmUpEnds(trees))) {
      warnings.add(
          new ReportWarning(WARM_UP, "", "The span has little but warm-up, so that is included."));
    }
    if (chosen.isEmpty()) {
      warnings.add(nothingIn(files));
    }
    SpanSum sum = new SpanSum(chosen, span, scope);
    addFiles(sum);
    if (skipped.size() > skippedBefore) {
      return null;
    }
    warnings.addAll(skippedWarnings());
    return sum.result(start, warnings);
  }

  /** Samples take as long as all the rest, so a thread of their own adds them up meanwhile. */
  private void addFiles(SpanSum sum) throws IOException {
    List<HistoryFile> files = sum.inOrder();
    CompletableFuture<?> samples =
        wanted.contains(Sections.SAMPLES)
            ? CompletableFuture.runAsync(() -> addSamples(files, sum), HistoryReader::start)
            : CompletableFuture.completedFuture(null);
    try {
      for (HistoryFile file : files) {
        StoredSnapshot content =
            contentOf(
                file, section -> wanted.contains(section) && !section.equals(Sections.SAMPLES));
        if (content != null) {
          sum.add(file, content);
        }
      }
      samples.join();
    } catch (CompletionException failed) {
      if (failed.getCause() instanceof UncheckedIOException unreadable) {
        throw unreadable.getCause();
      }
      throw failed;
    } finally {
      // The next attempt or the next reader must not begin while that thread still holds memory.
      Object unused = samples.exceptionally(failure -> null).join();
    }
  }

  private void addSamples(List<HistoryFile> files, SpanSum sum) {
    try {
      for (HistoryFile file : files) {
        StoredSnapshot content = contentOf(file, Sections.SAMPLES::equals);
        if (content != null) {
          sum.addSamples(content.snapshot());
        }
      }
    } catch (NoSuchFileException deletedMeanwhile) {
      throw new UncheckedIOException(deletedMeanwhile);
    }
  }

  private static void start(Runnable task) {
    Thread thread = new Thread(null, task, "hotpath-history-reader", 0, false);
    thread.setDaemon(true);
    thread.start();
  }

  private List<HistoryFile> choose(List<FileTree> trees) throws IOException {
    List<HistoryFile> chosen = new ArrayList<>();
    choose(trees, null, chosen);
    if (SpanSum.wantsPeriodsOfRows(scope) && !chosen.isEmpty()) {
      Duration length =
          Duration.between(
              Collections.min(chosen, Comparator.comparing(HistoryFile::from)).from(),
              Collections.max(chosen, Comparator.comparing(HistoryFile::to)).to());
      chosen.clear();
      choose(trees, length.dividedBy(PERIODS_OF_A_ROW / 2), chosen);
    }
    return chosen;
  }

  /** Takes the fewest files: the parts only where a file reaches beyond the span or is too long. */
  private void choose(List<FileTree> trees, @Nullable Duration longest, List<HistoryFile> chosen)
      throws IOException {
    for (FileTree tree : trees) {
      HistoryFile file = tree.file();
      if (!file.to().isAfter(start.plus(slack(start, file)))
          || !file.from().plus(slack(end, file)).isBefore(end)
          || !isOfRelease(file)) {
        continue;
      }
      boolean within =
          !file.from().plus(slack(start, file)).isBefore(start)
              && !file.to().minus(slack(end, file)).isAfter(end);
      if (tree.hasAllParts()
          && (!within || (longest != null && file.length().compareTo(longest) > 0))) {
        choose(tree.parts(), longest, chosen);
      } else if (within || !span.steady()) {
        chosen.add(file);
      }
    }
  }

  /** Intervals end just after a round time, and somebody who asks for 3:00 does not mean 2:59. */
  private static Duration slack(Instant bound, HistoryFile file) {
    return !bound.equals(bound.truncatedTo(ChronoUnit.SECONDS))
        ? Duration.ZERO
        : Duration.ofMillis(Math.min(500, file.length().toMillis() / 10));
  }

  private boolean isOfRelease(HistoryFile file) throws IOException {
    String release = span.release();
    if (release != null && !releaseByRun.containsKey(file.run())) {
      StoredSnapshot header = contentOf(file, section -> false);
      if (header != null) {
        releaseByRun.put(file.run(), header.release());
      }
    }
    return release == null || release.equals(releaseByRun.get(file.run()));
  }

  /** Returns false, and leaves the files as they are, if too little would remain. */
  private static boolean leaveOutWarmUp(List<HistoryFile> files, Map<String, Instant> warmUpEnds) {
    List<HistoryFile> steady =
        files.stream().filter(file -> !FileTree.isWarmUp(file, warmUpEnds)).toList();
    Duration left = steady.stream().map(HistoryFile::length).reduce(Duration.ZERO, Duration::plus);
    if (steady.size() < files.size() && left.compareTo(FileTree.WARM_UP) < 0) {
      return false;
    }
    files.clear();
    files.addAll(steady);
    return true;
  }

  private @Nullable StoredSnapshot contentOf(HistoryFile file, Predicate<Section> sections)
      throws NoSuchFileException {
    StoredSnapshot inMemory = unwritten.get(file);
    try {
      return inMemory != null ? inMemory : folder.read(file, sections);
    } catch (NoSuchFileException deletedMeanwhile) {
      throw deletedMeanwhile;
    } catch (IOException unreadable) {
      skipped.put(file.name(), HistoryFolder.reasonOf(unreadable));
      return null;
    }
  }

  private ReportWarning nothingIn(Set<HistoryFile> files) {
    String message = "The history has nothing in this span.";
    if (!files.isEmpty()) {
      message +=
          " It reaches from %s to %s."
              .formatted(
                  Collections.min(files, Comparator.comparing(HistoryFile::from)).from(),
                  Collections.max(files, Comparator.comparing(HistoryFile::to)).to());
    }
    return new ReportWarning(WARNING_PREFIX + "empty", "", message);
  }

  private List<ReportWarning> skippedWarnings() {
    List<ReportWarning> warnings = new ArrayList<>();
    skipped.entrySet().stream()
        .limit(MOST_SKIPPED_NAMED)
        .forEach(file -> warnings.add(skipped(file.getKey(), file.getValue())));
    if (skipped.size() > MOST_SKIPPED_NAMED) {
      String message = "In all, " + skipped.size() + " files of the history were skipped.";
      warnings.add(new ReportWarning(WARNING_PREFIX + "file-skipped", "", message));
    }
    return warnings;
  }
}
