package dev.hotpath.internal.report.query;

import dev.hotpath.internal.report.Buckets;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.capture.CaptureEvents;
import dev.hotpath.internal.report.capture.CapturesSection;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.database.ConnectionsSection;
import dev.hotpath.internal.report.finding.Findings;
import dev.hotpath.internal.report.sampling.HotspotRows;
import dev.hotpath.internal.report.sampling.RouteActivities;
import dev.hotpath.internal.report.sampling.StackRows;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.schema.TimingFields;
import dev.hotpath.internal.report.section.HotspotsSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Reports each capture, by making a snapshot of its one call and analysing that like any other. */
public final class CaptureRows {

  public static final Field<List<Row>> ACTIVITIES = derived("activities");
  public static final Field<List<Row>> HOTSPOTS = derived("hotspots");
  public static final Field<List<Row>> FINDINGS = derived("findings");
  public static final Field<List<Row>> WATERFALL = derived("waterfall");
  private static final Field<List<Row>> STACKS = derived("stacks");

  /** What the reader must know in order to trust the rest, as sentences. */
  public static final Field<List<String>> NOTES = Field.texts("notes");

  private static final int LARGE_RESULT_ROWS = 1000;

  private CaptureRows() {}

  static List<Row> of(Presentation presentation) {
    List<Row> stored = presentation.snapshot().rows(Sections.CAPTURES);
    List<Row> summaries = Sections.CAPTURES.present(stored, presentation);
    return IntStream.range(0, stored.size())
        .mapToObj(i -> toRow(stored.get(i), summaries.get(i), presentation))
        .toList();
  }

  private static Row toRow(Row capture, Row summary, Presentation whole) {
    Presentation own = new Presentation(snapshotOf(capture, whole.snapshot().header()));
    Row route = RouteActivities.addTo(own.snapshot().rows(Sections.ROUTES), own).get(0);
    boolean sampled = !own.snapshot().rows(Sections.SAMPLES).isEmpty();
    List<Row> events =
        capture.get(CapturesSection.EVENTS, List.of()).stream()
            .map(
                event ->
                    event.toBuilder()
                        .put(Fields.NAME, whole.nameOf(event.get(CaptureEvents.ID, "")))
                        .build())
            .toList();
    List<Row> hotspots =
        HotspotRows.of(own).stream()
            .sorted(
                Comparator.comparingLong(hotspot -> -hotspot.get(HotspotsSection.ESTIMATED, 0L)))
            .toList();
    return summary.toBuilder()
        .put(SampleNodes.SAMPLES, route.get(SampleNodes.SAMPLES))
        .put(NOTES, notesOf(capture))
        .put(ACTIVITIES, route.get(ACTIVITIES))
        .put(FINDINGS, AcceptedFindings.in(whole.snapshot()).mark(Findings.ofOneCall(own)))
        .put(HOTSPOTS, sampled ? hotspots : List.of())
        .put(CapturesSection.EVENTS, events)
        .put(WATERFALL, CaptureEvents.waterfall(events))
        .put(STACKS, StackRows.of(own))
        .build();
  }

  private static List<String> notesOf(Row capture) {
    List<String> notes = new ArrayList<>();
    Long usualNs = capture.get(CapturesSection.USUAL);
    if (usualNs != null) {
      notes.add(
          "It was captured by itself, because this root usually takes %s."
              .formatted(Phrases.time((double) usualNs)));
    }
    Long fromNs = capture.get(CapturesSection.FROM);
    if (fromNs != null) {
      notes.add(
          "The capture began %s into the call, and lacks the samples and the events that had ended by then."
              .formatted(Phrases.time((double) fromNs)));
    }
    if (capture.get(CapturesSection.OPEN, false)) {
      notes.add("The call had not ended when its capture did.");
    }
    Long omitted = capture.get(CapturesSection.OMITTED);
    if (omitted != null) {
      notes.add(
          "The limit on events was reached, and %s more calls were left out.".formatted(omitted));
    }
    List<Row> folded =
        capture.get(CapturesSection.EVENTS, List.of()).stream()
            .filter(event -> event.get(CaptureEvents.CALLS) != null)
            .toList();
    if (!folded.isEmpty()) {
      notes.add(
          "%s repeated calls were folded: their sums are kept, and their single times were left out."
              .formatted(CaptureEvents.sum(folded, CaptureEvents.CALLS, 0)));
    }
    if (capture.get(CapturesSection.WARM_UP, false)) {
      notes.add(
          "The JVM was loading classes during this call. Capture a later one to see its usual times.");
    }
    return notes;
  }

  private static Snapshot snapshotOf(Row capture, ReportHeader header) {
    String root = capture.get(CapturesSection.ROOT, "");
    long duration = Math.max(0, capture.get(CapturesSection.DURATION, 0L));
    List<Row> counters = Sections.CAPTURES.evidence(capture, Sections.ROUTES);
    Row route =
        (counters.isEmpty() ? Row.builder() : counters.get(0).toBuilder())
            .put(Fields.ID, root)
            .put(TimingFields.DURATION, histogramOf(1, duration))
            .put(Fields.TOTAL, duration)
            .build();
    List<Row> events = capture.get(CapturesSection.EVENTS, List.of());
    Map<Section, List<Row>> sections = new HashMap<>();
    sections.put(Sections.ROUTES, List.of(route));
    sections.put(Sections.CONNECTIONS, List.of(largeResults(events, root)));
    for (Section stored : List.of(Sections.FINDINGS, Sections.SAMPLES)) {
      sections.put(stored, Sections.CAPTURES.evidence(capture, stored));
    }
    for (Section outgoing : List.of(Sections.SQL, Sections.HTTP, Sections.OUTGOING)) {
      List<Row> calls =
          events.stream()
              .filter(event -> outgoing.name().equals(event.get(CaptureEvents.SECTION)))
              .filter(event -> event.get(CaptureEvents.ACTIVITY) != null)
              .map(event -> toCalls(event, root))
              .toList();
      sections.put(outgoing, outgoing.shape().merge(calls, List.of()));
    }
    return new Snapshot(
        new ReportHeader(
            header.application(), header.startedAt(), duration, false, null, duration, List.of()),
        Set.of(),
        sections);
  }

  /** The event as a stored row of its section. */
  private static Row toCalls(Row event, String root) {
    long calls = Math.max(1, event.get(CaptureEvents.CALLS, 1L));
    long nanos = Math.max(0, event.get(CaptureEvents.DURATION, 0L));
    Row caller =
        Row.builder()
            .put(Fields.SECTION, Sections.ROUTES.name())
            .put(Fields.ID, root)
            .put(Fields.CALLS, calls)
            .put(Fields.TOTAL, nanos)
            .build();
    return Row.builder()
        .put(Fields.ID, event.get(CaptureEvents.ID, ""))
        .put(OutgoingSection.KIND, event.get(CaptureEvents.ACTIVITY))
        .put(TimingFields.DURATION, histogramOf(calls, nanos))
        .put(Fields.TOTAL, nanos)
        .put(Fields.ERRORS, event.get(CaptureEvents.ERRORS))
        .put(OutgoingSection.ROWS, event.get(CaptureEvents.ROWS))
        .put(OutgoingSection.LOCATION, event.get(CaptureEvents.LOCATION))
        .put(Fields.CALLERS, List.of(caller))
        .build();
  }

  private static Row largeResults(List<Row> events, String root) {
    List<Row> results =
        events.stream()
            .filter(event -> event.get(CaptureEvents.CALLS) == null)
            .filter(event -> event.get(CaptureEvents.ROWS, 0L) > LARGE_RESULT_ROWS)
            .filter(event -> event.get(CaptureEvents.ID, "").matches("(?is)(select|with)\\b.*"))
            .map(
                event ->
                    Row.builder()
                        .put(ConnectionsSection.ROOT, root)
                        .put(ConnectionsSection.STATEMENT, event.get(CaptureEvents.ID))
                        .put(ConnectionsSection.LOCATION, event.get(CaptureEvents.LOCATION))
                        .put(Fields.CALLS, 1L)
                        .put(OutgoingSection.ROWS, event.get(CaptureEvents.ROWS))
                        .put(Fields.TOTAL, Math.max(0, CaptureEvents.spanOf(event)))
                        .build())
            .toList();
    return Row.builder().put(Fields.ID, "").put(ConnectionsSection.LARGE_RESULTS, results).build();
  }

  /** Of calls that were folded, only the mean is known. */
  private static Histogram histogramOf(long calls, long nanos) {
    long mean = nanos / calls;
    Buckets buckets = new Buckets.Builder(2).add(mean, calls).build();
    return new Histogram(calls, nanos, mean, mean, (double) mean * (double) nanos, buckets);
  }

  private static Field<List<Row>> derived(String key) {
    return Field.rows(key, Shape::of);
  }
}
