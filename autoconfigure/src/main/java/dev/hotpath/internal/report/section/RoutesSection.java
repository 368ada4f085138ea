package dev.hotpath.internal.report.section;

import dev.hotpath.internal.report.Column;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.TableLayout;
import dev.hotpath.internal.report.schema.AbstractSection;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;

/** The roots: requests by method and route template, jobs and messages. */
public final class RoutesSection extends AbstractSection {
  /** The root for what runs until the application has started. */
  public static final String START_UP = "<start-up>";

  /** The root for all the application's runners. */
  public static final String RUNNERS = "<runners>";

  public static final Field<Long> STATUS_4XX = Field.counter("status4xx", Kind.COUNT);
  public static final Field<Long> STATUS_5XX = Field.counter("status5xx", Kind.COUNT);

  public static final Field<String> ACTIVITY = Field.key("activity");
  public static final Field<Long> NANOS = Field.counter("ns", Kind.NANOS);

  /** The part of a timed activity's time that the activity {@code cpu-wait} has too. */
  public static final Field<Long> CPU_WAIT = Field.counter("cpuWaitNs", Kind.NANOS);

  /** How long the calls that measured their wait for a processor ran, outside timed calls. */
  public static final Field<Long> CPU_RUN = Field.counter("cpuRunNs", Kind.NANOS);

  /** The time of the calls that could not measure that wait while processors were scarce. */
  public static final Field<Long> CPU_WAIT_UNKNOWN = Field.counter("cpuWaitUnknownNs", Kind.NANOS);

  private static final Shape TIMED = Shape.of(ACTIVITY, NANOS, CPU_WAIT, SampleNodes.BY_DURATION);

  /** The time that the root waited for timed calls. Calls that overlap count once. */
  public static final Field<List<Row>> TIMED_ACTIVITIES =
      Field.rows("timedActivities", () -> TIMED);

  /** The part of the collector's pauses that fell into calls whose thread was mostly waiting. */
  public static final Field<Long> GC_WHILE_WAITING = Field.counter("gcWhileWaitingNs", Kind.NANOS);

  /** The time of the steps in which the root kept an event loop for at least 10 ms on end. */
  public static final Field<Long> EVENT_LOOP_HOLD = Field.counter("eventLoopHoldNs", Kind.NANOS);

  public static final long LEAST_EVENT_LOOP_HOLD_NS = 10_000_000;

  /** How long its tasks waited for an event loop that was held up. */
  public static final Field<Long> EVENT_LOOP_WAIT = Field.counter("eventLoopWaitNs", Kind.NANOS);

  /** The same for its requests before they began, so this is no part of its total. */
  public static final Field<Long> EVENT_LOOP_QUEUE = Field.counter("eventLoopQueueNs", Kind.NANOS);

  private static final String PERCENT_REST = "percentRest";
  public static final String MAIN_ACTIVITIES = "mainActivities";

  private final List<OutgoingSection> outgoing;
  private final Shape counters;

  /** Each of these sections has its own fields and columns here. */
  RoutesSection(List<OutgoingSection> outgoing) {
    super(
        "routes",
        TimingFields.SHAPE
            .with(counters(outgoing))
            .with(OutgoingSection.POOL_WAIT)
            .with(TIMED_ACTIVITIES, CPU_RUN, CPU_WAIT_UNKNOWN, GC_WHILE_WAITING)
            .with(EVENT_LOOP_HOLD, EVENT_LOOP_WAIT, EVENT_LOOP_QUEUE)
            .with(FunctionsSection.allocationFields()),
        "No request has ended. Those of Spring MVC and WebFlux appear here, unless"
            + " profiling.routes.enabled is false.",
        TimingFields.table("Routes", Column.of("4xx", STATUS_4XX), Column.of("5xx", STATUS_5XX)),
        timePerRoute(outgoing),
        FunctionsSection.allocationTable("Allocation per route"));
    this.outgoing = outgoing;
    this.counters = Shape.of(counters(outgoing)).with(FunctionsSection.allocationFields());
  }

  private static Field<?>[] counters(List<OutgoingSection> outgoing) {
    List<Field<?>> fields = new ArrayList<>(List.of(STATUS_4XX, STATUS_5XX));
    outgoing.forEach(section -> fields.addAll(section.rootFields()));
    return fields.toArray(Field<?>[]::new);
  }

  private static TableLayout timePerRoute(List<OutgoingSection> outgoing) {
    List<Column> split =
        new ArrayList<>(List.of(Column.of("Name", Fields.NAME), Column.of("Total", Fields.TOTAL)));
    outgoing.forEach(
        s -> split.add(Column.of(s.label() + "/request", Kind.DECIMAL, perRequest(s))));
    outgoing.forEach(s -> split.add(Column.of("% " + s.label(), Kind.PERCENT, percent(s))));
    split.add(Column.of("% Rest", Kind.PERCENT, PERCENT_REST));
    split.add(Column.of("Main activities", Kind.TEXT, MAIN_ACTIVITIES));
    return new TableLayout("Time per route", List.of(Fields.TOTAL.key()), List.copyOf(split));
  }

  /** A stored row's timed activities. Older snapshots have only the sums of the calls' times. */
  public List<Row> timedActivities(Row stored) {
    List<Row> timed = stored.get(TIMED_ACTIVITIES);
    if (timed != null) {
      return timed;
    }
    return outgoing.stream()
        .filter(section -> stored.get(section.nanosField(), 0L) > 0)
        .map(
            section ->
                Row.builder()
                    .put(ACTIVITY, section.activities().get(0).key())
                    .put(NANOS, stored.get(section.nanosField()))
                    .build())
        .toList();
  }

  @Override
  public List<Section> sources() {
    return List.of(Sections.HOTSPOTS);
  }

  @Override
  public List<Row> present(List<Row> stored, Presentation presentation) {
    // Requests never nest, so all the section's time is the sum of their totals.
    long all = stored.stream().mapToLong(row -> row.get(Fields.TOTAL, 0L)).reduce(0, Sums::add);
    return TimingFields.present(
        stored,
        presentation,
        counters,
        (figures, row) -> {
          row.put(
              "percentTotal", 100 * ((double) figures.get(Fields.TOTAL, 0L) / Math.max(1, all)));
          row.put("runsOnce", runsOnce(figures.require(Fields.ID)) ? Boolean.TRUE : null);
          addOutgoing(figures, row);
        });
  }

  /** Whether the root is part of the application's start, and so is no traffic. */
  public static boolean runsOnce(String id) {
    return id.equals(START_UP) || id.equals(RUNNERS);
  }

  private void addOutgoing(Row stored, Row.Builder row) {
    Histogram duration = stored.get(TimingFields.DURATION);
    long requests = duration == null ? 0 : duration.count();
    long waited = outgoing.stream().mapToLong(s -> waitedNs(stored, s)).reduce(0, Sums::add);
    long whole = Math.max(waited, stored.get(Fields.TOTAL, 0L));
    boolean measured = false;
    for (OutgoingSection section : outgoing) {
      Long calls = stored.get(section.callsField());
      if (calls != null) {
        measured = true;
        row.put(perRequest(section), Presentation.ratio((double) calls, requests))
            .put(percent(section), Presentation.ratio(100.0 * waitedNs(stored, section), whole));
      }
    }
    if (measured) {
      row.put(PERCENT_REST, Presentation.ratio(100.0 * (whole - waited), whole));
    }
  }

  private long waitedNs(Row stored, OutgoingSection section) {
    return timedActivities(stored).stream()
        .filter(part -> section.activities().contains(new Activity(part.get(ACTIVITY, ""))))
        .mapToLong(part -> part.get(NANOS, 0L))
        .reduce(0, Sums::add);
  }

  private static String perRequest(OutgoingSection section) {
    return section.name() + "PerRequest";
  }

  private static String percent(OutgoingSection section) {
    String name = section.name();
    return "percent" + Character.toUpperCase(name.charAt(0)) + name.substring(1);
  }
}
