package dev.hotpath.internal.report.finding.resource;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.allocation.AllocationPath;
import dev.hotpath.internal.report.cause.Callers;
import dev.hotpath.internal.report.claim.Evidence;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.claim.Place;
import dev.hotpath.internal.report.claim.Prominence;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The sampled allocations of a snapshot, without those of start-up. */
final class Garbage {

  private static final double LEAST_SHARE = 0.2;
  private static final int MOST_SITES = 10;
  private static final int MOST_FRAMES = 12;
  private static final double LEAST_SITE_PERCENT = 2;

  private final Evidence evidence;
  private final List<AllocationPath> paths;
  private final long bytes;

  Garbage(Evidence evidence) {
    this.evidence = evidence;
    this.paths =
        AllocationPath.of(evidence.rows(Sections.ALLOCATIONS)).stream()
            .filter(path -> !RoutesSection.runsOnce(path.root()))
            .toList();
    this.bytes = AllocationPath.bytes(paths);
  }

  boolean isSampled() {
    return !paths.isEmpty();
  }

  /** The application's methods that surely allocate much of it, the largest first. */
  List<Source> largeSources() {
    List<AllocationPath> placed = paths.stream().filter(p -> !p.location().isEmpty()).toList();
    return AllocationPath.group(placed, path -> Callers.methodOf(path.location())).stream()
        .filter(this::isLarge)
        .map(Source::new)
        .toList();
  }

  /** A share from samples counts as two standard errors less than its estimate. */
  private boolean isLarge(List<AllocationPath> some) {
    long samples = AllocationPath.samples(some);
    double share = (double) AllocationPath.bytes(some) / Math.max(1, bytes);
    return samples >= Prominence.LEAST_SAMPLES
        && share * (1 - 2 * Math.sqrt((1 - share) / samples)) >= LEAST_SHARE;
  }

  /** The allocations of one method. */
  final class Source {
    private final List<AllocationPath> own;
    private final List<List<AllocationPath>> byLine;

    private Source(List<AllocationPath> own) {
      this.own = own;
      this.byLine = AllocationPath.group(own, AllocationPath::location);
    }

    /** The line that allocates the most. */
    String location() {
      return byLine.get(0).get(0).location();
    }

    String method() {
      return Callers.methodOf(location());
    }

    long bytesIn(RootProfile root) {
      return AllocationPath.bytes(own.stream().filter(p -> p.root().equals(root.id())).toList());
    }

    /** A sentence that names the line, its share, its main type and its main root. */
    String describe() {
      List<AllocationPath> type = AllocationPath.group(own, AllocationPath::type).get(0);
      RootProfile root =
          evidence.root(AllocationPath.group(own, AllocationPath::root).get(0).get(0).root());
      return "%s %s %s of all bytes, %s of them as %s.%s"
          .formatted(
              Hotspot.withoutPackage(location()),
              sites().size() > 1 ? "and other lines of its method allocate" : "allocates",
              Phrases.percent((double) AllocationPath.bytes(own), (double) bytes),
              Phrases.percent(
                  (double) AllocationPath.bytes(type), (double) AllocationPath.bytes(own)),
              type.get(0).type(),
              root == null
                  ? ""
                  : " That is about %s in each call of %s."
                      .formatted(size((double) bytesIn(root) / root.calls()), root.name()));
    }

    /** The fields {@code callPath} and {@code sites}. */
    Row.Builder details() {
      List<String> path =
          Callers.callPath(
              AllocationPath.group(byLine.get(0), each -> Callers.callPath(each.frames()))
                  .get(0)
                  .get(0)
                  .frames());
      int end = Math.min(path.size(), Math.max(MOST_FRAMES, path.indexOf(location()) + 1));
      List<Row> sites = sites();
      return Row.builder()
          .put(FindingsSection.CALL_PATH, path.subList(0, end))
          .put(FindingsSection.SITES, sites.size() > 1 ? sites : null);
    }

    private List<Row> sites() {
      List<Row> sites = new ArrayList<>();
      for (List<AllocationPath> line : byLine) {
        double percent =
            100.0 * AllocationPath.bytes(line) / Math.max(1, AllocationPath.bytes(own));
        if (percent >= LEAST_SITE_PERCENT && sites.size() < MOST_SITES) {
          sites.add(Place.site(line.get(0).location(), percent).build());
        }
      }
      return sites;
    }
  }

  private static String size(double bytes) {
    double kibibytes = bytes / 1024;
    return kibibytes >= 1024
        ? String.format(Locale.ROOT, "%.1f MiB", kibibytes / 1024)
        : String.format(Locale.ROOT, "%.1f KiB", kibibytes);
  }
}
