package dev.hotpath.internal.record;

import dev.hotpath.internal.report.CallsSection;
import dev.hotpath.internal.report.CategoriesSection;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Sections;
import dev.hotpath.internal.report.TimingFields;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Gives what measured calls leave behind: their sections, the tree, details and the timeline. */
final class CallSource implements Source {

  private static final int MOST_KEPT_IN_TIMELINE = 20_000;

  private final Collection<Operations> families;
  private final CallTree tree;
  private final Taps taps;

  CallSource(Collection<Operations> families, CallTree tree, Taps taps) {
    this.families = families;
    this.tree = tree;
    this.taps = taps;
  }

  @Override
  public void read(Reading reading) {
    Links links = readTree(reading);
    if (reading.wants(Sections.TIMELINE)) {
      timeline(reading).forEach(c -> reading.add(Sections.TIMELINE, c.toTimelineRow(reading)));
    }
    if (reading.isReset()) {
      tree.clear();
      taps.forgetRecording();
    }
    List<Row> categories = new ArrayList<>();
    for (Operations family : families) {
      for (Operation operation : family.all()) {
        if (operation.hasCalls() || reading.isReset()) {
          read(reading, family.section(), operation, links, categories);
        }
      }
    }
    Sections.CATEGORIES
        .shape()
        .merge(categories, List.of())
        .forEach(row -> reading.add(Sections.CATEGORIES, row));
  }

  @Override
  public void seal(Slices slices) {
    families.forEach(family -> family.all().forEach(operation -> operation.seal(slices)));
    tree.edges().forEach(edge -> edge.seal(slices));
  }

  private Links readTree(Reading reading) {
    Links links = new Links();
    TreeRows rows = new TreeRows(tree.root());
    for (Edge edge : tree.edges()) {
      Edge.Traffic traffic = edge.read(reading);
      if (traffic != null) {
        links.add(edge, traffic);
        rows.add(edge.to, traffic.calls(), traffic.self());
      }
      addSignature(reading, edge.operation);
    }
    if (reading.wants(Sections.TREE)) {
      rows.toRows().forEach(row -> reading.add(Sections.TREE, row));
    }
    return links;
  }

  private static void read(
      Reading reading, Section section, Operation operation, Links links, List<Row> categories) {
    if (operation.hasCalls()) {
      addSignature(reading, operation);
    }
    Group group = operation.group;
    boolean detailed = reading.wantsDetails(operation.id());
    boolean subtotalled = group != null && reading.wants(Sections.CATEGORIES);
    if (!reading.wants(section) && !detailed && !subtotalled) {
      return;
    }
    Row figures = operation.read(reading);
    Row.Builder row =
        (figures == null ? Row.builder() : figures.toBuilder())
            .put(Fields.ID, operation.id())
            .put(Fields.CATEGORY, group == null ? null : group.name());
    long elsewhere = links.elsewhereNs(operation);
    row.put(TimingFields.ELSEWHERE, elsewhere == 0 ? null : elsewhere);
    if (section.shape().fields().contains(Fields.CALLERS)) {
      row.put(Fields.CALLERS, links.callersOf(operation));
    }
    Row stored = row.build();
    if (figures != null) {
      reading.add(section, stored);
      if (group != null) {
        categories.add(subtotal(group, figures));
      }
    }
    if (detailed) {
      reading.add(Sections.CALLS, details(reading, operation, stored, links));
    }
  }

  private static void addSignature(Reading reading, Operation operation) {
    if (operation.signature) {
      reading.addSignature(operation.id());
    }
  }

  private static Row subtotal(Group group, Row figures) {
    return Row.builder()
        .put(CategoriesSection.KEY, group.name())
        .put(Fields.NAME, group.name())
        .put(
            CategoriesSection.DESCRIPTION,
            group.description().isEmpty() ? null : group.description())
        .put(CategoriesSection.PRIORITY, group.priority() == 0 ? null : (long) group.priority())
        .put(Fields.CALLS, figures.require(TimingFields.DURATION).count())
        .put(Fields.ERRORS, figures.get(Fields.ERRORS))
        .put(Fields.SELF, figures.get(Fields.SELF))
        .build();
  }

  private static Row details(Reading reading, Operation operation, Row stored, Links links) {
    Function<List<Call>, List<Row>> toRows =
        calls -> calls.stream().map(call -> call.toRow(reading)).toList();
    return stored.toBuilder()
        .put(Fields.SECTION, operation.sectionName())
        .put(Fields.CALLERS, links.callersOf(operation))
        .put(CallsSection.CALLEES, links.calleesOf(operation))
        .put(CallsSection.HISTORY, operation.history(reading))
        .put(CallsSection.RECENT, toRows.apply(operation.recent(reading)))
        .put(CallsSection.SLOWEST, toRows.apply(operation.slowest(reading)))
        .build();
  }

  private List<Call> timeline(Reading reading) {
    List<Call> recorded = taps.recorded(reading);
    if (recorded != null) {
      return recorded;
    }
    record Same(Operation operation, long threadId, long end, long duration) {}
    Map<Same, Call> kept = new HashMap<>();
    for (Operations family : families) {
      for (Operation operation : family.all()) {
        Stream.concat(operation.slowest(reading).stream(), operation.recent(reading).stream())
            .forEach(c -> kept.put(new Same(operation, c.threadId(), c.end(), c.duration()), c));
      }
    }
    return kept.values().stream().sorted(Call.SLOWEST_FIRST).limit(MOST_KEPT_IN_TIMELINE).toList();
  }
}
