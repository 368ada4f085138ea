package dev.hotpath.internal.present.command;

import dev.hotpath.internal.present.format.TextReport;
import dev.hotpath.internal.present.table.FindingsText;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.present.table.Unit;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.query.ReportData;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.sampling.RootProfiles;
import dev.hotpath.internal.report.sampling.SamplingWarnings;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The answer of {@code hotpath why}: the findings, and where the slowest roots' time goes. */
final class WhyText {

  private static final int MOST_HOTSPOTS = 3;
  private static final int MOST_BEANS = 10;

  private WhyText() {}

  static String of(Snapshot snapshot, Query query) {
    ReportData data = ReportData.of(snapshot, query);
    List<String> lines =
        new ArrayList<>(List.of(Printable.of(TextReport.headline(data.header())), ""));
    String filter = Objects.requireNonNullElse(query.filter(), "").toLowerCase(Locale.ROOT);
    // Start-up happens once, so it counts only if the filter asks for it.
    Presentation presentation = new Presentation(snapshot);
    List<RootProfile> roots =
        RootProfile.allOf(presentation).values().stream()
            .filter(
                root ->
                    !root.id().equals(RoutesSection.START_UP)
                        || (!filter.isEmpty() && matches(root, filter)))
            .toList();
    if (!roots.isEmpty() && !RootProfiles.hasSamples(snapshot)) {
      lines.addAll(List.of(whyNoSamples(snapshot), ""));
    }
    Query.Page findings = data.page(Sections.FINDINGS);
    if (roots.stream().anyMatch(root -> root.id().equals(RoutesSection.START_UP))) {
      addStartup(data, lines);
    }
    if (!findings.rows().isEmpty()) {
      lines.addAll(FindingsText.lines(findings, Unit.AUTO));
    } else if (roots.isEmpty()) {
      lines.add(
          "No request, job or message has ended in this period. Use the application, and ask again.");
    } else if (roots.stream().anyMatch(root -> !root.id().equals(RoutesSection.START_UP))) {
      boolean hidden = !data.rows(Sections.FINDINGS).isEmpty();
      lines.addAll(
          List.of(
              "Findings",
              hidden ? "No finding matches the filter." : Sections.FINDINGS.whenEmpty()));
    }
    addRoots(
        roots.stream().filter(root -> matches(root, filter)).toList(), presentation, query, lines);
    for (ReportWarning warning : SamplingWarnings.of(presentation)) {
      lines.addAll(List.of("", Printable.of(warning.message())));
    }
    return String.join("\n", lines) + "\n";
  }

  private static void addStartup(ReportData data, List<String> lines) {
    Query.Page findings = data.page(Sections.STARTUP_FINDINGS);
    if (findings.rows().isEmpty()) {
      lines.add(Sections.STARTUP_FINDINGS.whenEmpty());
    } else {
      lines.addAll(FindingsText.lines(Sections.STARTUP_FINDINGS, findings, Unit.AUTO));
    }
    List<String> parts = StartupText.costliest(data, MOST_BEANS);
    if (!parts.isEmpty()) {
      lines.addAll(List.of("", "Beans, methods and phases that take the most time"));
      parts.forEach(part -> lines.add("   " + part));
    }
    lines.add("");
  }

  private static boolean matches(RootProfile root, String filter) {
    return root.name().toLowerCase(Locale.ROOT).contains(filter);
  }

  private static String whyNoSamples(Snapshot snapshot) {
    return snapshot.sections().containsKey(Sections.HOTSPOTS)
        ? "There are too few stack samples, so only timed calls are explained. Send more requests, and leave profiling.sampling.enabled on."
        : "This snapshot has no stack samples, so only timed calls such as SQL and HTTP are explained. Record it with a newer release to explain the rest.";
  }

  private static void addRoots(
      Collection<RootProfile> all, Presentation presentation, Query query, List<String> lines) {
    List<RootProfile> roots =
        all.stream()
            .sorted(
                Comparator.comparingLong(RootProfile::totalNs)
                    .reversed()
                    .thenComparing(RootProfile::name))
            .toList();
    if (roots.isEmpty()) {
      return;
    }
    lines.addAll(List.of("", "Roots that take the most time"));
    int shown = query.limit() == 0 ? roots.size() : Math.min(query.limit(), roots.size());
    for (RootProfile root : roots.subList(0, shown)) {
      lines.add("");
      lines.add(
          "%s: %s %s of %s on average, %s in all"
              .formatted(
                  Printable.of(root.name()),
                  root.calls(),
                  root.calls() == 1 ? "call" : "calls",
                  HumanFormat.time(root.totalNs() / root.calls()),
                  HumanFormat.time(root.totalNs())));
      RootText.lines(root, presentation, MOST_HOTSPOTS).forEach(line -> lines.add("   " + line));
    }
    if (shown < roots.size()) {
      lines.addAll(
          List.of("", "... and " + (roots.size() - shown) + " more; a limit of 0 shows all"));
    }
  }
}
