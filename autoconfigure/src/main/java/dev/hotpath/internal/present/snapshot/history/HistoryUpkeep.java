package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.present.snapshot.SnapshotReader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.history.ReleasesSection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Merges older files, and deletes those beyond the retention and the size limit. Any instance may
 * do this for any run, also at the same time as another: both then write the same file.
 */
final class HistoryUpkeep {

  /**
   * The files of one run that lie in the same period of such a length are merged once it is over.
   */
  private static final List<Duration> LENGTHS =
      Stream.of(10, 60, 600, 3600, 21_600, 86_400).map(Duration::ofSeconds).toList();

  /** A file's parts stay until it is this many times as old as it is long. */
  private static final int PARTS_KEPT_FOR = 24;

  /** A file is deleted as a whole, so it may be only a small part of the retention or the size. */
  private static final int FEWEST_FILES = 10;

  /** Another instance may be late with its last interval of a period, or have another time. */
  private static final Duration OTHERS_DELAY = Duration.ofMinutes(5);

  private static final Duration ABANDONED_AFTER = Duration.ofHours(1);

  /** More would delay the next interval. */
  private static final int MOST_MERGES = 10;

  private final HistoryFolder folder;
  private final HistorySettings settings;
  private final Consumer<ReportWarning> warnings;
  private final BooleanSupplier stopped;
  private final Set<HistoryFile> unusable = new HashSet<>();
  private Map<HistoryFile, Long> sizes = new HashMap<>();

  HistoryUpkeep(
      HistoryFolder folder,
      HistorySettings settings,
      Consumer<ReportWarning> warnings,
      BooleanSupplier stopped) {
    this.folder = folder;
    this.settings = settings;
    this.warnings = warnings;
    this.stopped = stopped;
  }

  /**
   * @param latest the interval that this instance has just ended
   * @param trustedNow the time of day, without the jumps that could be a mistake
   */
  void run(HistoryFile latest, Instant trustedNow) throws IOException {
    HistoryFolder.Contents contents = folder.list();
    sizes = contents.sizes();
    unusable.retainAll(sizes.keySet());
    for (Path temporary : contents.temporary()) {
      deleteIfAbandoned(temporary, trustedNow);
    }
    // Deleting comes first, because it may be what a full disk needs.
    delete(latest.to(), trustedNow);
    int merges = 0;
    for (Duration length : LENGTHS) {
      if (length.multipliedBy(FEWEST_FILES).compareTo(settings.retention()) <= 0) {
        for (List<HistoryFile> group : groups(length, latest)) {
          if (merges == MOST_MERGES || stopped.getAsBoolean()) {
            break;
          }
          merge(group);
          merges++;
        }
      }
    }
    if (merges > 0) {
      delete(latest.to(), trustedNow);
    }
  }

  private static void deleteIfAbandoned(Path temporary, Instant now) throws IOException {
    // The time is 0 if its writer has finished meanwhile.
    if (temporary.toFile().lastModified() < now.minus(ABANDONED_AFTER).toEpochMilli()) {
      Files.deleteIfExists(temporary);
    }
  }

  private List<List<HistoryFile>> groups(Duration length, HistoryFile latest) {
    List<FileTree> trees = FileTree.of(sizes.keySet());
    Map<String, Instant> warmUpEnds = FileTree.warmUpEnds(trees);
    List<List<HistoryFile>> groups = new ArrayList<>();
    HistoryFile before = null;
    for (FileTree tree : trees) {
      HistoryFile file = tree.file();
      Instant period = Periods.startOf(file.middle(), length);
      Duration delay = file.run().equals(latest.run()) ? Duration.ZERO : OTHERS_DELAY;
      if (period.plus(length).plus(delay).isAfter(latest.to())
          || unusable.contains(file)
          || sizes.getOrDefault(file, 0L) > settings.maxBytes() / FEWEST_FILES) {
        continue;
      }
      if (before == null
          || !before.isFollowedBy(file)
          || !period.equals(Periods.startOf(before.middle(), length))
          || FileTree.isWarmUp(before, warmUpEnds) != FileTree.isWarmUp(file, warmUpEnds)) {
        groups.add(new ArrayList<>());
      }
      groups.get(groups.size() - 1).add(file);
      before = file;
    }
    groups.removeIf(group -> group.size() == 1);
    return groups;
  }

  private void merge(List<HistoryFile> group) throws IOException {
    HistoryFile merged = group.get(0).through(group.get(group.size() - 1));
    IntervalSum sum = new IntervalSum(merged.length());
    String release = ReleasesSection.UNKNOWN;
    for (HistoryFile file : group) {
      StoredSnapshot part = readWhole(file);
      if (part == null || stopped.getAsBoolean()) {
        return;
      }
      sum.add(part.snapshot());
      release = part.release();
    }
    sizes.put(merged, folder.write(merged, new StoredSnapshot(sum.result(merged), release)));
  }

  /** Returns null if the file is gone or damaged, or if a later release has put more into it. */
  private @Nullable StoredSnapshot readWhole(HistoryFile file) {
    try {
      StoredSnapshot content = folder.read(file, section -> true);
      if (content.snapshot().header().warnings().stream()
          .noneMatch(warning -> warning.kind().equals(SnapshotReader.UNKNOWN_CONTENT))) {
        return content;
      }
    } catch (NoSuchFileException deletedMeanwhile) {
      return null;
    } catch (IOException unreadable) {
      warnings.accept(HistoryReader.skipped(file.name(), HistoryFolder.reasonOf(unreadable)));
    }
    unusable.add(file);
    return null;
  }

  /** Under the size limit, detail goes before any figure does. */
  private void delete(Instant now, Instant trustedNow) throws IOException {
    List<FileTree> trees = new ArrayList<>(FileTree.of(sizes.keySet()));
    Instant oldest = trustedNow.minus(settings.retention());
    for (HistoryFile file : List.copyOf(sizes.keySet())) {
      if (file.to().isBefore(oldest)) {
        delete(file);
      }
    }
    ToDoubleFunction<FileTree> age =
        tree ->
            (double) Duration.between(tree.file().to(), trustedNow).toMillis()
                / (double) tree.file().length().toMillis();
    List<FileTree> merged =
        trees.stream()
            .flatMap(FileTree::all)
            .filter(tree -> !tree.parts().isEmpty())
            .sorted(Comparator.comparingDouble(age).reversed())
            .toList();
    for (FileTree tree : merged) {
      if (age.applyAsDouble(tree) > PARTS_KEPT_FOR || isTooLarge()) {
        deleteParts(tree);
      }
    }
    // Files from the future were written before the clock was set back.
    Instant future = now.plus(OTHERS_DELAY);
    trees.sort(
        Comparator.comparing((FileTree tree) -> !tree.file().from().isAfter(future))
            .thenComparing(tree -> tree.file().from()));
    for (FileTree tree : trees) {
      if (!isTooLarge()) {
        break;
      }
      for (FileTree each : tree.all().toList()) {
        delete(each.file());
      }
    }
  }

  /** The parts go only once the file that replaces them has been read back. */
  private void deleteParts(FileTree tree) throws IOException {
    HistoryFile file = tree.file();
    if (sizes.containsKey(file) && !unusable.contains(file) && readWhole(file) != null) {
      for (FileTree part : tree.parts().stream().flatMap(FileTree::all).toList()) {
        delete(part.file());
      }
    }
  }

  private void delete(HistoryFile file) throws IOException {
    if (sizes.remove(file) != null) {
      folder.delete(file);
    }
  }

  private boolean isTooLarge() {
    return sizes.values().stream().mapToLong(Long::longValue).sum() > settings.maxBytes();
  }
}
