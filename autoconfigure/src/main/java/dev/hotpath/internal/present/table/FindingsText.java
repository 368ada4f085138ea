package dev.hotpath.internal.present.table;

import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.database.PlansSection;
import dev.hotpath.internal.report.query.AcceptedFindings;
import dev.hotpath.internal.report.query.Query;
import dev.hotpath.internal.report.sampling.Hotspot;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Findings as numbered paragraphs. No line is shortened or wrapped, so that it can be searched. */
public final class FindingsText {

  private static final int MOST_FRAMES = 6;
  private static final int MOST_SITES = 5;
  private static final int MOST_PLAN_LINES = 15;

  private FindingsText() {}

  /** Returns printable lines, which begin with the title. */
  public static List<String> lines(Query.Page findings, Unit unit) {
    return lines(Sections.FINDINGS, findings, unit);
  }

  /** The same for either section of findings. */
  public static List<String> lines(Section section, Query.Page findings, Unit unit) {
    List<String> lines = new ArrayList<>(List.of(section.tables().get(0).title()));
    String whole = section == Sections.STARTUP_FINDINGS ? "the start-up" : "all roots' time";
    int number = 0;
    for (Row finding : findings.rows()) {
      String lead = ++number + ". ";
      String indent = " ".repeat(lead.length());
      lines.add("");
      lines.add(lead + message(finding));
      location(finding).ifPresent(line -> lines.add(indent + line));
      List<String> path = shortPath(finding);
      if (!path.isEmpty()) {
        lines.add(indent + "Path: " + String.join(" < ", path));
      }
      addList(lines, indent, "Sites:", sites(finding), MOST_SITES);
      addList(lines, indent, "Plan:", finding.get(PlansSection.PLAN, List.of()), MOST_PLAN_LINES);
      lines.add(indent + "Remedy: " + finding.require(FindingsSection.REMEDY));
      lines.add(indent + cost(finding, whole, unit));
    }
    if (findings.omitted() > 0) {
      lines.addAll(List.of("", "... and " + findings.omitted() + " more; a limit of 0 shows all"));
    }
    return lines.stream().map(Printable::of).toList();
  }

  private static void addList(
      List<String> lines, String indent, String title, List<String> items, int most) {
    if (!items.isEmpty()) {
      lines.add(indent + title);
      items.stream().limit(most).forEach(item -> lines.add(indent + "  " + item));
      if (items.size() > most) {
        lines.add(indent + "  ... and " + (items.size() - most) + " more");
      }
    }
  }

  /** The finding's message, which begins with a mark if the finding is accepted. */
  public static String message(Row finding) {
    return (AcceptedFindings.isAccepted(finding) ? "[accepted] " : "")
        + finding.require(FindingsSection.MESSAGE);
  }

  /** The location as a line of a stack trace, which an IDE links, unless the message has it. */
  public static Optional<String> location(Row finding) {
    return Optional.ofNullable(finding.get(HotspotsSection.LOCATION))
        .filter(location -> !finding.require(FindingsSection.MESSAGE).contains(location))
        .map(location -> "at " + location);
  }

  /** One line for each of the finding's sites. */
  public static List<String> sites(Row finding) {
    return finding.get(FindingsSection.SITES, List.of()).stream().map(FindingsText::site).toList();
  }

  private static String site(Row site) {
    List<String> parts = new ArrayList<>();
    Optional.ofNullable(site.get(HotspotsSection.PERCENT))
        .ifPresent(percent -> parts.add(HumanFormat.percent(percent)));
    Optional.ofNullable(site.get(HotspotsSection.LOCATION))
        .ifPresent(location -> parts.add("at " + Hotspot.withoutPackage(location)));
    Optional.ofNullable(site.get(FindingsSection.CALLS_PER_REQUEST))
        .ifPresent(calls -> parts.add(Math.round(calls) + " times a call"));
    Optional.ofNullable(site.get(FindingsSection.ROOT)).ifPresent(root -> parts.add("in " + root));
    return String.join(" ", parts);
  }

  /**
   * The frames from the costly call to the location, which is named only as "here", and to the
   * location's caller. Of a long path, the frames in the middle are left out.
   */
  private static List<String> shortPath(Row finding) {
    List<String> frames = finding.get(FindingsSection.CALL_PATH, List.of());
    int here = frames.indexOf(finding.get(HotspotsSection.LOCATION, ""));
    if (frames.size() == 1 && here == 0) {
      return List.of();
    }
    int end = here < 0 ? frames.size() : Math.min(frames.size(), here + 2);
    List<String> path = new ArrayList<>();
    for (int i = 0; i < end; i++) {
      path.add(i == here ? "here" : Hotspot.withoutPackage(frames.get(i)));
    }
    if (end > MOST_FRAMES + 1) {
      path.subList(MOST_FRAMES / 2, end - MOST_FRAMES / 2).clear();
      path.add(MOST_FRAMES / 2, (end - MOST_FRAMES) + " more");
    }
    if (end < frames.size()) {
      path.add("...");
    }
    return path;
  }

  private static String cost(Row finding, String whole, Unit unit) {
    Double percent = finding.get(HotspotsSection.PERCENT);
    Long samples = finding.get(SampleNodes.SAMPLES);
    return "Lost: "
        + unit.format(finding.require(FindingsSection.LOST))
        + (percent == null ? "" : ", " + HumanFormat.percent(percent) + " of " + whole)
        + " ("
        + finding.require(FindingsSection.KIND)
        + (samples == null ? "" : ", " + samples + (samples == 1 ? " sample" : " samples"))
        + ")";
  }
}
