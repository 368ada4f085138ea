package dev.hotpath.internal.present.snapshot.history;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A file, with the finer files that hold the same intervals. Merging adds a file and removes none,
 * so it cannot be interrupted halfway, and a reader counts either a file or its parts.
 */
record FileTree(HistoryFile file, List<FileTree> parts) {

  /** Code runs slowly for a while after a start. This time is never merged with what follows. */
  static final Duration WARM_UP = Duration.ofMinutes(5);

  /** Returns the files that no other covers, by run and in order. No two share an interval. */
  static List<FileTree> of(Collection<HistoryFile> files) {
    List<FileTree> top = new ArrayList<>();
    for (HistoryFile file : files.stream().sorted(HistoryFile.IN_ORDER).toList()) {
      add(file, top);
    }
    return top;
  }

  private static void add(HistoryFile file, List<FileTree> siblings) {
    FileTree before = siblings.isEmpty() ? null : siblings.get(siblings.size() - 1);
    if (before == null
        || !before.file.run().equals(file.run())
        || before.file.last() < file.first()) {
      siblings.add(new FileTree(file, new ArrayList<>()));
    } else if (before.file.covers(file) && !file.covers(before.file)) {
      add(file, before.parts);
    }
  }

  /** When each run's warm-up ends, for the runs whose first interval is still there. */
  static Map<String, Instant> warmUpEnds(List<FileTree> trees) {
    Map<String, Instant> ends = new HashMap<>();
    for (FileTree tree : trees) {
      if (tree.file.first() == 1) {
        ends.put(tree.file.run(), tree.file.from().plus(WARM_UP));
      }
    }
    return ends;
  }

  static boolean isWarmUp(HistoryFile file, Map<String, Instant> warmUpEnds) {
    return file.from().isBefore(warmUpEnds.getOrDefault(file.run(), Instant.MIN));
  }

  /** Whether the parts hold every interval of the file. */
  boolean hasAllParts() {
    long intervals =
        parts.stream().mapToLong(part -> part.file.last() - part.file.first() + 1).sum();
    return intervals == file.last() - file.first() + 1;
  }

  /** This tree and all below it, the parts first. */
  Stream<FileTree> all() {
    return Stream.concat(parts.stream().flatMap(FileTree::all), Stream.of(this));
  }
}
