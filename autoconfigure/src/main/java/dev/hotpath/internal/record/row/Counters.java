package dev.hotpath.internal.record.row;

import dev.hotpath.internal.record.histogram.DurationWeights;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.stack.Activity;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** The figures that a section keeps besides the timing fields, for one call or for a whole row. */
public final class Counters {
  private final List<Entry<Field<Long>>> fields = new ArrayList<>(0);
  private final List<Entry<Activity>> activities = new ArrayList<>(0);

  private static final class Entry<K> {
    final K key;
    long value;
    long cpuWaitNs;
    @Nullable DurationWeights byDuration;

    Entry(K key) {
      this.key = key;
    }
  }

  /** Adds to a counter, or raises a peak. */
  public Counters add(Field<Long> field, long amount) {
    Entry<Field<Long>> entry = entryOf(fields, field);
    entry.value =
        field.role() == Field.Role.PEAK
            ? Math.max(entry.value, amount)
            : Sums.add(entry.value, amount);
    return this;
  }

  /** Adds time that a root spent in a timed activity and in no other. */
  public void addActivity(Activity activity, long nanos) {
    Entry<Activity> entry = entryOf(activities, activity);
    entry.value = Sums.add(entry.value, nanos);
  }

  /** Says that this much of a timed activity's time was a wait for a processor. */
  public void addCpuWait(Activity activity, long nanos) {
    Entry<Activity> entry = entryOf(activities, activity);
    entry.cpuWaitNs = Sums.add(entry.cpuWaitNs, nanos);
  }

  public void forEachActivity(ObjLongConsumer<Activity> action) {
    activities.forEach(entry -> action.accept(entry.key, entry.value));
  }

  void addAll(Counters call, long duration) {
    call.fields.forEach(entry -> add(entry.key, entry.value));
    for (Entry<Activity> part : call.activities) {
      Entry<Activity> entry = entryOf(activities, part.key);
      entry.value = Sums.add(entry.value, part.value);
      entry.cpuWaitNs = Sums.add(entry.cpuWaitNs, part.cpuWaitNs);
      entry.byDuration = entry.byDuration == null ? new DurationWeights() : entry.byDuration;
      entry.byDuration.add(duration, part.value);
    }
  }

  public void putInto(Row.Builder row) {
    fields.forEach(entry -> row.put(entry.key, entry.value));
    if (!activities.isEmpty()) {
      row.put(RoutesSection.TIMED_ACTIVITIES, activities.stream().map(Counters::toRow).toList());
    }
  }

  private static Row toRow(Entry<Activity> activity) {
    return Row.builder()
        .put(RoutesSection.ACTIVITY, activity.key.key())
        .put(RoutesSection.NANOS, activity.value)
        .put(RoutesSection.CPU_WAIT, activity.cpuWaitNs == 0 ? null : activity.cpuWaitNs)
        .put(
            SampleNodes.BY_DURATION,
            activity.byDuration == null ? null : activity.byDuration.toHistogram())
        .build();
  }

  /** Keys are constants, and a call has only a few of them. */
  @SuppressWarnings("ReferenceEquality")
  private static <K> Entry<K> entryOf(List<Entry<K>> entries, K key) {
    for (int i = 0; i < entries.size(); i++) {
      K known = entries.get(i).key;
      if (known == key || (key instanceof Activity && key.equals(known))) {
        return entries.get(i);
      }
    }
    Entry<K> entry = new Entry<>(key);
    entries.add(entry);
    return entry;
  }
}
