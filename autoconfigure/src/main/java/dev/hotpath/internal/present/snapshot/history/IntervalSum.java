package dev.hotpath.internal.present.snapshot.history;

import dev.hotpath.internal.present.snapshot.RowSums;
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
      if (adders.containsKey(section) || later.sections().containsKey(section)) {
        adders
            .computeIfAbsent(section, Adder::new)
            .add(periods.coarsen(section, later.rows(section)), beside);
      }
    }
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
    Map<Section, List<Row>> sections = new HashMap<>();
    adders.forEach((section, adder) -> sections.put(section, adder.toRows()));
    return new Snapshot(header, signatures, sections);
  }

  /** The sum as the content of this file. */
  Snapshot result(HistoryFile file) {
    return result(file.from(), file.to(), Long.MAX_VALUE, null);
  }

  /** Adds the rows of one section. */
  private final class Adder {
    private final Section section;
    private final SampledTrees trees = new SampledTrees();

    /** A list of rows, or their {@link RowSums}. */
    private Object sum = List.of();

    private int weight;
    private boolean addsLevels;

    Adder(Section section) {
      this.section = section;
    }

    void add(List<Row> later, boolean beside) {
      addsLevels = beside;
      if (REPLACED.contains(section)) {
        sum = later;
      } else if (section.equals(Sections.CALLS)) {
        sum = SlowestCalls.keep(section.shape().merge(listOf(sum), later));
      } else if (isSampled()) {
        trees.add(later);
      } else {
        sum = rows(section.shape(), sum, later);
      }
    }

    List<Row> toRows() {
      return isSampled() ? trees.toRows() : listOf(sum);
    }

    private boolean isSampled() {
      return section.shape().equals(SampleNodes.SHAPE);
    }

    private Object rows(Shape shape, @Nullable Object earlier, List<Row> later) {
      if (!shape.hasKey()) {
        // Rows without a key, such as open calls, are a level too.
        return addsLevels
            ? Stream.concat(listOf(earlier).stream(), later.stream())
                .limit(SnapshotMerger.MOST_LISTED)
                .toList()
            : later;
      }
      if (later.isEmpty()) {
        return earlier == null ? later : earlier;
      }
      RowSums sums = RowSums.of(shape, earlier);
      for (Row row : later) {
        @Nullable Object[] values = row.valuesIn(shape);
        @Nullable Object[] known = sums.find(values);
        if (known != null) {
          addTo(known, values, shape);
        } else if (weight < MOST_WEIGHT) {
          weight += weightOf(row);
          sums.append(values);
        } else {
          addToOther(shape, row, sums);
        }
      }
      return sums;
    }

    private void addToOther(Shape shape, Row row, RowSums sums) {
      boolean timed = Sections.TIMED.contains(section) && shape.equals(section.shape());
      if (timed) {
        @Nullable Object[] other =
            row.toBuilder()
                .put(Fields.ID, Fields.OTHER)
                .put(Fields.CALLERS, null)
                .put(OutgoingSection.LOCATION, null)
                .build()
                .valuesIn(shape);
        @Nullable Object[] known = sums.find(other);
        if (known == null) {
          sums.append(other);
        } else {
          addTo(known, other, shape);
        }
      }
      String message =
          "The section '%s' has more rows in this span than one report can hold, so the later ones are %s. Choose a shorter span.";
      String fate = Sections.TIMED.contains(section) ? "counted in <other>" : "left out";
      warn(
          new ReportWarning(
              SnapshotMerger.CUT, section.name(), message.formatted(section.name(), fate)));
    }

    private void addTo(@Nullable Object[] sum, @Nullable Object[] more, Shape shape) {
      for (int place = 0; place < sum.length; place++) {
        Object was = sum[place];
        Object is = more[place];
        if (was == null && is == null) {
          continue;
        }
        Field<?> field = shape.fields().get(place);
        Object value;
        if (field.kind() == Kind.ROWS) {
          value = rows(field.shape(), was, listOf(is));
        } else if (field.role() == Field.Role.GAUGE && !addsLevels) {
          value = is;
        } else if (field.role() == Field.Role.KEY) {
          continue;
        } else if (field.role() == Field.Role.LABEL) {
          // Beside a level, a label such as a lock's holder describes the moment.
          value = is != null || (hasLevels(shape) && !addsLevels) ? is : was;
        } else {
          value = was == null ? is : is == null ? was : Shape.combine(field, was, is);
        }
        sum[place] = value;
      }
    }
  }

  @SuppressWarnings("unchecked") // Only the values of lists of rows are given.
  private static List<Row> listOf(@Nullable Object rows) {
    return rows instanceof RowSums sums
        ? sums.toRows()
        : rows == null ? List.of() : (List<Row>) rows;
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
