package dev.hotpath.internal.report.allocation;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.stack.ApplicationCode;
import dev.hotpath.internal.report.stack.CodeFrame;
import dev.hotpath.internal.report.stack.SampleNodes;
import dev.hotpath.internal.report.stack.StackClassifier;
import dev.hotpath.internal.report.stack.StackSummary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The bytes of one root, type and stack, with what that stack means. What is unknown is empty.
 *
 * @param frames the innermost first
 * @param location the application's innermost line
 * @param call the library's method that the allocation happened under
 */
public record AllocationPath(
    String root,
    String type,
    List<CodeFrame> frames,
    String location,
    String call,
    long bytes,
    long samples) {

  /** The paths of stored rows. What a row has beyond its stacks has its site as the only frame. */
  public static List<AllocationPath> of(List<Row> stored) {
    Map<List<String>, Map<String, CodeFrame>> framesByPackages = new HashMap<>();
    List<AllocationPath> paths = new ArrayList<>();
    for (Row row : stored) {
      ApplicationCode code = new ApplicationCode(row.get(SampleNodes.PACKAGES, List.of()));
      Map<String, CodeFrame> known =
          framesByPackages.computeIfAbsent(code.packages(), absent -> new HashMap<>());
      List<Row> parts = new ArrayList<>(row.get(AllocationsSection.STACKS, List.of()));
      parts.add(row);
      long bytesLeft = row.get(AllocationsSection.BYTES, 0L);
      long samplesLeft = row.get(SampleNodes.SAMPLES, 0L);
      for (Row part : parts) {
        long bytes = Math.min(bytesLeft, part.get(AllocationsSection.BYTES, 0L));
        long samples = Math.min(samplesLeft, part.get(SampleNodes.SAMPLES, 0L));
        bytesLeft -= bytes;
        samplesLeft -= samples;
        if (bytes > 0) {
          List<CodeFrame> frames =
              part.get(AllocationsSection.FRAMES, List.of()).stream()
                  .map(name -> known.computeIfAbsent(name, code::frameOf))
                  .toList();
          String root = row.get(AllocationsSection.ROOT, "");
          paths.add(
              of(root, row.get(AllocationsSection.TYPE, Fields.OTHER), frames, bytes, samples));
        }
      }
    }
    return paths;
  }

  static AllocationPath of(
      String root, String type, List<CodeFrame> frames, long bytes, long samples) {
    StackSummary summary = StackClassifier.classify(frames, false, frame -> false);
    return new AllocationPath(
        root, type, frames, summary.location(), summary.call(), bytes, samples);
  }

  public static long bytes(List<AllocationPath> paths) {
    return paths.stream().mapToLong(AllocationPath::bytes).reduce(0, Sums::add);
  }

  public static long samples(List<AllocationPath> paths) {
    return paths.stream().mapToLong(AllocationPath::samples).reduce(0, Sums::add);
  }

  /** Groups paths by a key. The group with the most bytes comes first. */
  public static <K> List<List<AllocationPath>> group(
      List<AllocationPath> paths, Function<AllocationPath, K> key) {
    return paths.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .sorted(Comparator.comparingLong(group -> -bytes(group)))
        .toList();
  }

  /** The application's line, or else the library's call, or else the innermost frame. */
  public String site() {
    if (!location.isEmpty()) {
      return location;
    }
    return !call.isEmpty() ? call : frames.isEmpty() ? Fields.OTHER : frames.get(0).location();
  }

  /** Whether the application's line may be among the frames that the recorder left out. */
  public boolean isLineCutOff() {
    return location.isEmpty()
        && !frames.isEmpty()
        && frames.get(frames.size() - 1).location().equals(AllocationsSection.TRUNCATED);
  }
}
