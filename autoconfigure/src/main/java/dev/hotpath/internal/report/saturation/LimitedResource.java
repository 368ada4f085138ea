package dev.hotpath.internal.report.saturation;

import dev.hotpath.internal.report.Row;
import java.util.List;
import java.util.Locale;

/** What a row of {@code saturation} is about. */
public enum LimitedResource {
  PROCESSOR,
  SERVER_THREADS,
  DATABASE_POOL,
  HTTP_POOL,
  COLLECTOR;

  /** Its name in reports and snapshots. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The stored rows of this resource, out of those of the whole section. */
  public List<Row> rowsIn(List<Row> section) {
    return section.stream()
        .filter(row -> key().equals(row.get(SaturationSection.RESOURCE)))
        .toList();
  }
}
