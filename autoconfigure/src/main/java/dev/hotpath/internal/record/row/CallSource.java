package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.support.RowCategory;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.MappedList;
import dev.hotpath.internal.report.ReadRequest;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.CallsSection;
import dev.hotpath.internal.report.section.CategoriesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/** Provides the sections of measured calls, the call tree, the details and the timeline. */
public final class CallSource implements SectionSource {

  private final Collection<Operations> sections;
  private final CallTree tree;
  private final CallListeners listeners;

  public CallSource(Collection<Operations> sections, CallTree tree, CallListeners listeners) {
    this.sections = sections;
    this.tree = tree;
    this.listeners = listeners;
  }

  @Override
  public void read(Reading reading) {
    CallerLinks links = readTree(reading);
    new TimelineRows(sections, listeners).read(reading);
    if (reading.isReset()) {
      tree.clear();
      listeners.forgetRecording();
    }
    List<Row> categories = new ArrayList<>();
    for (Operations rows : sections) {
      for (Operation operation : rows.all()) {
        if (operation.hasCalls() || reading.isReset()) {
          read(reading, rows, operation, links, categories);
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
    sections.forEach(rows -> rows.seal(slices));
    tree.seal(slices);
  }

  private CallerLinks readTree(Reading reading) {
    CallerLinks links = new CallerLinks();
    TreeRows rows = new TreeRows(tree.entrance().to);
    boolean wanted =
        reading.wants(Sections.TREE)
            || reading.wants(Sections.CALLS)
            || sections.stream().anyMatch(timed -> reading.wants(timed.section()));
    for (Edge edge : tree.edges()) {
      Edge.Times times = wanted ? edge.read(reading) : null;
      if (times != null) {
        links.add(edge, times);
        rows.add(edge.to, times.calls(), times.self());
      }
      edge.operation.addSignatureTo(reading);
    }
    if (reading.wants(Sections.TREE)) {
      rows.toRows().forEach(row -> reading.add(Sections.TREE, row));
    }
    return links;
  }

  private static void read(
      Reading reading,
      Operations rows,
      Operation operation,
      CallerLinks links,
      List<Row> categories) {
    Section section = rows.section();
    if (operation.hasCalls()) {
      operation.addSignatureTo(reading);
    }
    RowCategory group = operation.group;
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
    rows.labels().values().forEach(row::put);
    row.put(OutgoingSection.LOCATION, "".equals(operation.location) ? null : operation.location);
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
    if (detailed && reading.interval() != ReadRequest.Interval.IGNORE) {
      addSlowestOfInterval(reading, operation);
    } else if (detailed) {
      reading.add(Sections.CALLS, details(reading, operation, stored, links));
    }
  }

  private static void addSlowestOfInterval(Reading reading, Operation operation) {
    List<EndedCall> calls =
        operation.slowest(reading).stream()
            .filter(call -> reading.isInInterval(call.end()))
            .toList();
    if (!calls.isEmpty()) {
      reading.add(
          Sections.CALLS,
          Row.builder()
              .put(Fields.ID, operation.id())
              .put(Fields.SECTION, operation.sectionName())
              .put(CallsSection.SLOWEST, MappedList.of(calls, call -> call.toRow(reading)))
              .build());
    }
  }

  private static Row subtotal(RowCategory group, Row figures) {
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

  private static Row details(Reading reading, Operation operation, Row stored, CallerLinks links) {
    Function<List<EndedCall>, List<Row>> toRows =
        calls -> MappedList.of(calls, call -> call.toRow(reading));
    return stored.toBuilder()
        .put(Fields.SECTION, operation.sectionName())
        .put(Fields.CALLERS, links.callersOf(operation))
        .put(CallsSection.CALLEES, links.calleesOf(operation))
        .put(CallsSection.HISTORY, operation.history(reading))
        .put(CallsSection.RECENT, toRows.apply(operation.recent(reading)))
        .put(CallsSection.SLOWEST, toRows.apply(operation.slowest(reading)))
        .build();
  }
}
