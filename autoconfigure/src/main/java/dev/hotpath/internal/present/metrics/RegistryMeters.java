package dev.hotpath.internal.present.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Our meters in one registry. They hold no figures: each asks the current {@link Scrape}. */
final class RegistryMeters implements AutoCloseable {

  private static final boolean HAS_PROMETHEUS =
      ClassUtils.isPresent(
          "io.micrometer.prometheusmetrics.PrometheusMeterRegistry",
          RegistryMeters.class.getClassLoader());

  private final MeterRegistry registry;

  /** The tag of each bucket. The last has no bound. */
  private final List<Tag> boundTags;

  private final Scrape scrape;
  private final Set<Series> registered = ConcurrentHashMap.newKeySet();
  private final @Nullable PrometheusHistograms histograms;

  RegistryMeters(MeterRegistry registry, Totals totals) {
    this.registry = registry;
    Bounds bounds = totals.bounds();
    this.boundTags =
        IntStream.rangeClosed(0, bounds.size())
            .mapToObj(i -> i < bounds.size() ? bounds.seconds(i).toPlainString() : "+Inf")
            .map(seconds -> Tag.of("le", seconds))
            .toList();
    this.scrape = new Scrape(totals::read, registry.config().clock());
    this.histograms = HAS_PROMETHEUS ? PrometheusHistograms.in(registry, scrape, bounds) : null;
  }

  /** Registers a meter for each series that has none yet. */
  void add(Set<Series> series) {
    for (Series one : series) {
      if (registered.add(one)) {
        register(one);
      }
    }
  }

  void endScrape() {
    scrape.end();
  }

  @Override
  public void close() {
    if (histograms != null) {
      histograms.close();
    }
  }

  private void register(Series series) {
    Metric metric = series.metric();
    if (metric.isHistogram()) {
      if (histograms == null) {
        registerHistogram(series);
      }
    } else if (metric.onlyGrows()) {
      FunctionCounter.builder(
              metric.name(),
              scrape,
              now -> metric.inBaseUnit(count(now, series, SeriesValue::number)))
          .description(metric.description())
          .baseUnit(metric.baseUnit())
          .tags(series.tags())
          .register(registry);
    } else {
      Gauge.builder(metric.name(), scrape, now -> level(now, series))
          .description(metric.description())
          .tags(series.tags())
          .register(registry);
    }
  }

  /** Micrometer has no histogram that is read from a function, so each bucket is a counter. */
  private void registerHistogram(Series series) {
    Metric metric = series.metric();
    FunctionTimer.builder(
            metric.name(),
            scrape,
            now -> count(now, series, SeriesValue::number),
            now -> count(now, series, SeriesValue::sumNs),
            TimeUnit.NANOSECONDS)
        .description(metric.description())
        .tags(series.tags())
        .register(registry);
    // A row's buckets share these, because there can be many thousands of buckets.
    String name = metric.bucketName();
    String description = metric.description() + ": how many took at most 'le' seconds";
    Tags tags = series.tags();
    for (int i = 0; i < boundTags.size(); i++) {
      int bound = i;
      FunctionCounter.builder(name, scrape, now -> countUpTo(now, series, bound))
          .description(description)
          .tags(tags.and(boundTags.get(i)))
          .register(registry);
    }
  }

  private static long countUpTo(Scrape scrape, Series series, int bound) {
    return count(scrape, series, value -> value.countUpTo(bound));
  }

  private static long count(Scrape scrape, Series series, ToLongFunction<SeriesValue> part) {
    SeriesValue value = scrape.values().get(series);
    return value == null ? 0 : part.applyAsLong(value);
  }

  private static double level(Scrape scrape, Series series) {
    SeriesValue value = scrape.values().get(series);
    return value == null ? Double.NaN : value.number();
  }
}
