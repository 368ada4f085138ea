package dev.hotpath.internal.record.saturation;

import dev.hotpath.internal.record.read.History;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.saturation.LimitedResource;
import dev.hotpath.internal.report.saturation.SaturationSection;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** One row of {@code saturation}. Its owner guards it. */
final class WatchedResource {

  private static final int MOST_PERIODS = 90;

  private final LimitedResource resource;
  private final String name;
  private final History<Row> history = new History<>(SaturationSection.FIGURES::merge);
  private final Deque<Period> periods = new ArrayDeque<>();
  private @Nullable Row current;
  private @Nullable ResourceMeter started;
  private long measuredAt;

  /** Any thread may replace it. */
  volatile ResourceMeter meter;

  private record Period(long number, long endedAt, Row figures) {}

  WatchedResource(LimitedResource resource, String name, ResourceMeter meter) {
    this.resource = resource;
    this.name = name;
    this.meter = meter;
  }

  boolean isDue(long now, double share) {
    return started != meter || (double) (now - measuredAt) >= share * (double) meter.intervalNs();
  }

  /** Asks the meter, and adds its answer unless measuring was paused since it was last asked. */
  void measure(long now, Instant instant, boolean paused) {
    ResourceMeter asked = meter;
    long elapsedNs = started == asked ? now - measuredAt : 0;
    if (started == asked && elapsedNs <= 0) {
      return;
    }
    started = asked;
    measuredAt = now;
    Row.Builder answer = asked.measure(elapsedNs);
    if (answer == null || paused || elapsedNs == 0) {
      return;
    }
    Row figures = answer.put(SaturationSection.OBSERVED, elapsedNs).build();
    current = current == null ? figures : SaturationSection.FIGURES.merge(current, figures);
    long number = instant.getEpochSecond() / SaturationSection.PERIOD_LENGTH.toSeconds();
    Row before =
        !periods.isEmpty() && periods.getLast().number() >= number
            ? periods.getLast().figures()
            : null;
    if (before == null) {
      Instant from = Instant.ofEpochSecond(number * SaturationSection.PERIOD_LENGTH.toSeconds());
      before = Row.builder().put(SaturationSection.FROM, from.toString()).build();
    } else {
      // A clock that was set back must not give one period two rows.
      number = periods.removeLast().number();
    }
    periods.addLast(new Period(number, now, SaturationSection.PERIOD.merge(before, figures)));
    if (periods.size() > MOST_PERIODS) {
      periods.removeFirst();
    }
  }

  void seal(Slices slices) {
    history.seal(slices, current);
    current = null;
  }

  /** Returns null if nothing was observed in the reading's span. */
  @Nullable Row read(Reading reading) {
    Row figures = history.read(reading, current);
    if (figures == null) {
      return null;
    }
    return figures.toBuilder()
        .put(Fields.ID, name)
        .put(SaturationSection.RESOURCE, resource.key())
        .put(
            SaturationSection.HISTORY,
            periods.stream()
                .filter(period -> reading.covers(period.endedAt() - 1))
                .map(Period::figures)
                .toList())
        .build();
  }

  void clear() {
    history.clear();
    periods.clear();
    current = null;
  }
}
