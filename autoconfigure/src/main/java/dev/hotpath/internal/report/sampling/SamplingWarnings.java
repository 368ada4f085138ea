package dev.hotpath.internal.report.sampling;

import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.ApplicationCode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What keeps a snapshot's samples from explaining its roots, and what the reader can do. */
public final class SamplingWarnings {
  public static final String HOW_TO_SAMPLE_DENSELY =
      "Sample densely for a while, with 'hotpath why SOURCE --for 30s' or the dashboard's button.";

  private static final long LEAST_UNEXPLAINED_NS = 1_000_000_000;
  private static final int LEAST_SAMPLES_FOR_PACKAGE = 20;

  private SamplingWarnings() {}

  public static List<ReportWarning> of(Presentation presentation) {
    if (presentation.snapshot().rows(Sections.SAMPLES).isEmpty()) {
      return List.of();
    }
    RootProfiles profiles = RootProfiles.of(presentation);
    List<RootProfile> roots =
        profiles.byId().values().stream()
            .filter(root -> !RoutesSection.runsOnce(root.id()))
            .toList();
    return Stream.of(budget(profiles, roots), packages(roots)).flatMap(Optional::stream).toList();
  }

  private static Optional<ReportWarning> budget(RootProfiles profiles, List<RootProfile> roots) {
    long limited =
        roots.stream()
            .filter(profiles::isLimitedByBudget)
            .filter(root -> root.untimedNs() >= LEAST_UNEXPLAINED_NS)
            .count();
    if (limited == 0) {
      return Optional.empty();
    }
    String message =
        "The sampling budget allowed too few samples to explain %s. %s Or raise profiling.sampling.budget."
            .formatted(limited == 1 ? "one root" : limited + " roots", HOW_TO_SAMPLE_DENSELY);
    return Optional.of(new ReportWarning("sampling-budget", "sampler", message));
  }

  /** The outermost code of no known library is what the framework called, so it is the team's. */
  private static Optional<ReportWarning> packages(List<RootProfile> roots) {
    Map<String, Long> samplesByPackage = new TreeMap<>();
    for (RootProfile root : roots) {
      for (CallPath path : root.paths()) {
        if (!path.summary().location().isEmpty()) {
          return Optional.empty();
        }
        path.frames().stream()
            .filter(ApplicationCode::isOfUnknownLibrary)
            .reduce((inner, outer) -> outer)
            .map(frame -> ApplicationCode.organisationOf(frame.packageName()))
            .filter(name -> !name.isEmpty())
            .ifPresent(name -> samplesByPackage.merge(name, path.samples(), Long::sum));
      }
    }
    String message =
        "No sampled stack has a frame in the application's packages, so nothing can name a line."
            + " If your code is in %1$s, set profiling.packages=%1$s.";
    return samplesByPackage.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .filter(most -> most.getValue() >= LEAST_SAMPLES_FOR_PACKAGE)
        .map(
            most ->
                new ReportWarning(
                    "no-application-code", most.getKey(), message.formatted(most.getKey())));
  }
}
