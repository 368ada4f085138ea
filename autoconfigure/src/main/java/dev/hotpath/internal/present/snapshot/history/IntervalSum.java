package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.present.snapshot.SampledTrees;
import dev.hotpath.internal.present.snapshot.SnapshotMerger;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Histogram;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Shape;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.span.Span;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds up snapshots that follow each other in time, by the declarations of their fields. Counters
 * add up, as in a merge of instances, but a level or a label is that of the later snapshot. Its
 * memory has a limit, however many snapshots it takes.
 */
final class IntervalSum {

  /** For each section. A row weighs 1, and each of its histograms 3 more. */
  static final int MOST_WEIGHT = 50_000;

  /** These say how things stand at the moment, so an earlier list adds nothing. */
  private static final Set<Section> REPLACED = Set.of(Sections.UNSEEN, Sections.ACCEPTED);

  private final Periods periods;
  private final Map<Section, List<Row>> sections = new HashMap<>();
  private final Map<Section, Adder> adders = new HashMap<>();
  private final Map<List<String>, ReportWarning> warnings = new LinkedHashMap<>();
  private final Set<String> signatures = new HashSet<>();
  private final SortedSet<String> applications = new TreeSet<>();
  private boolean paused;

  /** The length of the whole span decides how long the periods of its charts are. */
  IntervalSum(Duration span) {
    this.periods = new Periods(span);
  }

  void add(Snapshot later) {
    add(later, false);
  }

  /**
   * @param beside whether it ends together with the one before, but in another instance, so that
   *     their levels add up
   */
  void add(Snapshot later, boolean beside) {
    ReportHeader header = later.header();
    applications.add(header.application());
    paused = header.paused() || (beside && paused);
    header.warnings().forEach(this::warn);
    if (signatures.size() < MOST_WEIGHT) {
      signatures.addAll(later.signatures());
    }
    for (Section section : Sections.STORABLE) {
      if (sections.containsKey(section) || later.sections().containsKey(section)) {
        sections.put(section, add(section, periods.coarsen(section, later.rows(section)), beside));
      }
    }
  }

  private List<Row> add(Section section, List<Row> later, boolean beside) {
    List<Row> earlier = sections.getOrDefault(section, List.of());
    if (REPLACED.contains(section)) {
      return later;
    }
    if (section.equals(Sections.CALLS)) {
      return SlowestCalls.keep(section.shape().merge(earlier, later));
    }
    if (section.shape().equals(SampleNodes.SHAPE)) {
      return SampledTrees.prune(section.shape().merge(earlier, later));
    }
    Adder adder = adders.computeIfAbsent(section, Adder::new);
    adder.addsLevels = beside;
    return adder.rows(section.shape(), earlier, later);
  }

  void warn(ReportWarning warning) {
    List<String> key = List.of(warning.kind(), warning.subject());
    if (warnings.size() < SnapshotMerger.MOST_LISTED
        || warnings.containsKey(key)
        || warning.kind().startsWith(HistoryReader.WARNING_PREFIX)) {
      warnings.put(key, warning);
    }
  }

  Snapshot result(Instant from, Instant to, long coveredNs, @Nullable Span span) {
    long elapsedNs = TimeUnit.NANOSECONDS.convert(Duration.between(from, to));
    ReportHeader header =
        new ReportHeader(
            String.join(", ", applications),
            from,
            elapsedNs,
            paused,
            null,
            Math.min(elapsedNs, coveredNs),
            List.copyOf(warnings.values()),
            span);
    return new Snapshot(header, signatures, sections);
  }

  /** The sum as the content of this file. */
  Snapshot result(HistoryFile file) {
    return result(file.from(), file.to(), Long.MAX_VALUE, null);
  }

  /** Adds the rows of one section. */
  private final class Adder {
    private final Section section;
    private int weight;
    boolean addsLevels;

    Adder(Section section) {
      this.section = section;
    }

    List<Row> rows(Shape shape, List<Row> earlier, List<Row> later) {
      if (earlier.isEmpty() && later.isEmpty()) {
        return later;
      }
      if (earlier.size() == 1
          && later.size() == 1
          && isSameRow(shape, earlier.get(0), later.get(0))) {
        return List.of(row(shape, earlier.get(0), later.get(0)));
      }
      if (shape.keyOf(later.isEmpty() ? earlier.get(0) : later.get(0)).isEmpty()) {
        // Rows without a key, such as open calls, are a level too.
        return addsLevels
            ? Stream.concat(earlier.stream(), later.stream())
                .limit(SnapshotMerger.MOST_LISTED)
                .toList()
            : later;
      }
      Map<List<Object>, Row> sum = new LinkedHashMap<>(2 * earlier.size());
      earlier.forEach(row -> sum.put(shape.keyOf(row), row));
      for (Row row : later) {
        List<Object> key = shape.keyOf(row);
        Row known = sum.get(key);
        if (known != null) {
          sum.put(key, row(shape, known, row));
        } else if (weight < MOST_WEIGHT) {
          weight += weightOf(row);
          sum.put(key, row);
        } else {
          addToOther(shape, row, sum);
        }
      }
      return List.copyOf(sum.values());
    }

    private boolean isSameRow(Shape shape, Row left, Row right) {
      List<Object> key = shape.keyOf(left);
      return !key.isEmpty() && key.equals(shape.keyOf(right));
    }

    private void addToOther(Shape shape, Row row, Map<List<Object>, Row> sum) {
      boolean timed = Sections.TIMED.contains(section) && shape.equals(section.shape());
      if (timed) {
        Row other =
            row.toBuilder()
                .put(Fields.ID, Fields.OTHER)
                .put(Fields.CALLERS, null)
                .put(OutgoingSection.LOCATION, null)
                .build();
        sum.merge(shape.keyOf(other), other, (a, b) -> row(shape, a, b));
      }
      String message =
          "The section '%s' has more rows in this span than one report can hold, so the later ones are %s. Choose a shorter span.";
      String fate = Sections.TIMED.contains(section) ? "counted in <other>" : "left out";
      warn(
          new ReportWarning(
              SnapshotMerger.CUT, section.name(), message.formatted(section.name(), fate)));
    }

    @SuppressWarnings("unchecked") // The kind determines the type.
    private Row row(Shape shape, Row earlier, Row later) {
      Row.Builder sum = Row.builder();
      for (Field<?> field : shape.fields()) {
        Object was = earlier.get(field);
        Object is = later.get(field);
        if (was == null && is == null) {
          continue;
        }
        Object value;
        if (field.kind() == Kind.ROWS) {
          value =
              rows(
                  field.shape(),
                  was == null ? List.of() : (List<Row>) was,
                  is == null ? List.of() : (List<Row>) is);
        } else if (field.role() == Field.Role.GAUGE && !addsLevels) {
          value = is;
        } else if (field.role() == Field.Role.LABEL || field.role() == Field.Role.KEY) {
          // Beside a level, a label such as a lock's holder describes the moment.
          value = is != null || (hasLevels(shape) && !addsLevels) ? is : was;
        } else {
          value = was == null ? is : is == null ? was : Shape.combine(field, was, is);
        }
        sum.put(field.key(), value);
      }
      return sum.build();
    }
  }

  private static boolean hasLevels(Shape shape) {
    return shape.fields().stream().anyMatch(field -> field.role() == Field.Role.GAUGE);
  }

  private static int weightOf(Object value) {
    int weight = value instanceof Histogram ? 3 : value instanceof Row ? 1 : 0;
    Iterable<?> parts =
        value instanceof Row row
            ? row.values().values()
            : value instanceof List<?> list ? list : List.of();
    for (Object part : parts) {
      weight += weightOf(part);
    }
    return weight;
  }
}
