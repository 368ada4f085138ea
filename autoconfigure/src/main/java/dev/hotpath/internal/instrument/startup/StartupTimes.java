package dev.hotpath.internal.instrument.startup;

import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.SectionSource;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.startup.StartupSection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Collects the section {@code startup}, and shows it once the start has ended. */
final class StartupTimes implements SectionSource {

  private static final int MOST_BEANS = 1000;
  private static final long LEAST_LISTED_NS = 1_000_000;

  private static final String LISTENERS = "<listeners>";

  private final LongSupplier clock;
  private final long definitionsNs;
  private final Thread mainThread = Thread.currentThread();
  private final List<Row> phases = new ArrayList<>();
  private final Map<String, Time> beans = new HashMap<>();
  private @Nullable String phase = "<bean creation>";
  private Map<String, Long> inEnvironment = Map.of();
  private Map<String, Long> inDefinitions = Map.of();
  private long phaseStart;
  private long beansInPhaseNs;
  private boolean servesRequests;
  private List<Row> rows = List.of();

  private record Time(long selfNs, long totalNs, boolean background) {
    Time plus(Time other) {
      return new Time(
          selfNs + other.selfNs, totalNs + other.totalNs, background || other.background);
    }
  }

  /**
   * @param definitions how long the context had been refreshing before it made its first beans
   */
  StartupTimes(LongSupplier clock, Duration definitions) {
    this.clock = clock;
    this.phaseStart = clock.getAsLong();
    this.definitionsNs = definitions.toNanos();
  }

  /** Sets the sampled time of each method in the two phases before the first beans. */
  synchronized void addMethods(Map<String, Long> inEnvironment, Map<String, Long> inDefinitions) {
    this.inEnvironment = inEnvironment;
    this.inDefinitions = inDefinitions;
  }

  long now() {
    return clock.getAsLong();
  }

  synchronized void addBean(String name, long selfNs, long totalNs) {
    boolean background = Thread.currentThread() != mainThread;
    // Once the server is open, other threads make beans for requests.
    if (phase != null && !(background && servesRequests)) {
      beans.merge(name, new Time(selfNs, totalNs, background), Time::plus);
      beansInPhaseNs += background ? 0 : selfNs;
    }
  }

  synchronized void beginLifecycle() {
    if (!servesRequests) {
      servesRequests = true;
      nextPhase("<lifecycle>");
    }
  }

  synchronized void beginListeners() {
    if (!LISTENERS.equals(phase)) {
      nextPhase(LISTENERS);
    }
  }

  /**
   * @param timeTaken Boot's own figure, whose rest lies before the context began to refresh
   */
  synchronized void end(@Nullable Duration timeTaken) {
    if (phase == null) {
      return;
    }
    nextPhase(null);
    Map<String, Long> methods = new HashMap<>();
    addSampledPhase("<bean definitions>", definitionsNs, inDefinitions, methods);
    long beforeNs = timeTaken == null ? 0 : timeTaken.toNanos() - StartupSection.durationNs(phases);
    if (beforeNs > 0) {
      addSampledPhase("<environment>", beforeNs, inEnvironment, methods);
    }
    List<Row> all = new ArrayList<>(phases);
    methods.forEach(
        (name, ns) -> all.add(rowOf(name, StartupSection.METHOD, new Time(ns, ns, false))));
    List<Map.Entry<String, Time>> costliest = new ArrayList<>(beans.entrySet());
    costliest.sort(Comparator.comparingLong(bean -> -bean.getValue().selfNs()));
    long restNs = 0;
    for (int i = 0; i < costliest.size(); i++) {
      Time bean = costliest.get(i).getValue();
      if (i < MOST_BEANS && bean.selfNs() >= LEAST_LISTED_NS) {
        all.add(rowOf(costliest.get(i).getKey(), StartupSection.BEAN, bean));
      } else {
        restNs += bean.selfNs();
      }
    }
    if (restNs > 0) {
      all.add(rowOf(Fields.OTHER, StartupSection.BEAN, new Time(restNs, restNs, false)));
    }
    beans.clear();
    rows = List.copyOf(all);
  }

  @Override
  public synchronized void read(Reading reading) {
    // After the last phase, this is the moment at which the start ended.
    if (reading.covers(phaseStart)) {
      rows.forEach(row -> reading.add(Sections.STARTUP, row));
    }
    if (reading.isReset()) {
      rows = List.of();
    }
  }

  private void nextPhase(@Nullable String next) {
    if (phase != null) {
      long now = now();
      addPhase(phase, Math.max(0, now - phaseStart - beansInPhaseNs), now - phaseStart);
      phase = next;
      phaseStart = now;
      beansInPhaseNs = 0;
    }
  }

  /** A sample at the edge of a phase stands for some time outside it, so the sum is limited. */
  private void addSampledPhase(
      String name, long totalNs, Map<String, Long> sampled, Map<String, Long> methods) {
    long sampledNs = sampled.values().stream().mapToLong(ns -> ns).sum();
    double scale = Math.min(1, (double) totalNs / Math.max(1, sampledNs));
    long selfNs = totalNs;
    for (Map.Entry<String, Long> method : sampled.entrySet()) {
      long ns = (long) (method.getValue() * scale);
      methods.merge(method.getKey(), ns, Long::sum);
      selfNs -= ns;
    }
    addPhase(name, selfNs, totalNs);
  }

  private void addPhase(String name, long selfNs, long totalNs) {
    phases.add(rowOf(name, StartupSection.PHASE, new Time(selfNs, totalNs, false)));
  }

  private static Row rowOf(String name, String kind, Time time) {
    return Row.builder()
        .put(Fields.ID, name)
        .put(StartupSection.KIND, kind)
        .put(StartupSection.STARTS, 1L)
        .put(StartupSection.SELF, time.selfNs())
        .put(Fields.TOTAL, time.totalNs())
        .put(StartupSection.BACKGROUND, time.background() ? Boolean.TRUE : null)
        .build();
  }
}
