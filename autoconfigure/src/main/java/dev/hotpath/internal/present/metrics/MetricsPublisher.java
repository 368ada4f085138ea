package dev.hotpath.internal.present.metrics;

import dev.hotpath.internal.present.background.PeriodicTask;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.core.Ordered;

/** Gives every registry a meter for each series, and looks for new series now and then. */
public final class MetricsPublisher
    implements SmartInitializingSingleton,
        ApplicationListener<ContextClosedEvent>,
        Ordered,
        AutoCloseable {

  /** The first search is delayed, because it loads many classes and would slow start-up. */
  private static final Duration FIRST_DISCOVERY = Duration.ofSeconds(1);

  private static final Duration DISCOVERY_INTERVAL = Duration.ofSeconds(10);

  /** Rows seldom gain a figure, so without a new row only one round in this many reads them all. */
  private static final int FULL_ONE_IN = 6;

  private final Totals totals;
  private final Supplier<List<MeterRegistry>> registries;
  private final PeriodicTask discovery;
  private volatile List<RegistryMeters> meters = List.of();
  private final AtomicInteger roundsToFull = new AtomicInteger();
  private volatile long timedRows;

  public MetricsPublisher(Totals totals, Supplier<List<MeterRegistry>> registries) {
    this.totals = totals;
    this.registries = registries;
    this.discovery = new PeriodicTask(totals.profile(), "hotpath-metrics", this::discover);
  }

  @Override
  public void afterSingletonsInstantiated() {
    List<MeterRegistry> all = registries.get();
    meters =
        all.stream()
            .filter(registry -> !forwardsToAny(registry, all))
            .map(registry -> new RegistryMeters(registry, totals))
            .toList();
    if (!meters.isEmpty()) {
      discovery.start(FIRST_DISCOVERY, DISCOVERY_INTERVAL);
    }
  }

  /** A composite is skipped in favour of its parts, because each handles histograms differently. */
  private static boolean forwardsToAny(MeterRegistry registry, List<MeterRegistry> all) {
    return registry instanceof CompositeMeterRegistry composite
        && composite.getRegistries().stream().anyMatch(all::contains);
  }

  /** Brings the meters up to date at once, without waiting for the next round. */
  public void refresh() {
    if (!meters.isEmpty()) {
      roundsToFull.set(0);
      discovery.runNow();
      meters.forEach(RegistryMeters::endScrape);
    }
  }

  /** Boot closes the registries on this event, and their last push should have every row. */
  @Override
  public void onApplicationEvent(ContextClosedEvent event) {
    refresh();
  }

  @Override
  public int getOrder() {
    return Ordered.HIGHEST_PRECEDENCE;
  }

  @Override
  public void close() {
    discovery.close();
    meters.forEach(RegistryMeters::close);
  }

  void discover() {
    long rows = totals.profile().timedRowsBegun();
    boolean full = roundsToFull.decrementAndGet() < 0 || rows != timedRows;
    if (full) {
      roundsToFull.set(FULL_ONE_IN - 1);
      timedRows = rows;
    }
    Set<Series> series = totals.series(full);
    meters.forEach(ofRegistry -> ofRegistry.add(series));
  }
}
