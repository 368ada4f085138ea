package dev.hotpath.internal.present.metrics;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Section;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.util.PatternMatchUtils;

/**
 * Decides which rows get series of their own. A decision is never taken back, not even by a reset,
 * because a row that moved in or out of {@code <other>} would make a counter fall.
 */
public final class RowFilter {

  private final String[] include;
  private final String[] exclude;
  private final int maxRows;
  private final Map<Section, Set<String>> admitted = new HashMap<>();
  private final Set<Section> overflowed = new HashSet<>();

  /** The patterns are ids with {@code *}; no included pattern means all rows. */
  public RowFilter(List<String> include, List<String> exclude, int maxRows) {
    this.include = include.toArray(String[]::new);
    this.exclude = exclude.toArray(String[]::new);
    this.maxRows = maxRows;
  }

  /** The id that the row is published under: its own or {@code <other>}. Null leaves it out. */
  synchronized @Nullable String publishedId(Section section, String id) {
    Set<String> ids = admitted.computeIfAbsent(section, first -> new HashSet<>());
    if (ids.contains(id)) {
      return id;
    }
    if ((include.length > 0 && !PatternMatchUtils.simpleMatch(include, id))
        || PatternMatchUtils.simpleMatch(exclude, id)) {
      return null;
    }
    if (id.equals(Fields.OTHER) || (ids.size() < maxRows && ids.add(id))) {
      return id;
    }
    if (overflowed.add(section)) {
      LogFactory.getLog("dev.hotpath")
          .warn(
              ("The section '%s' has more than %s rows, so further ones add up in the metrics of"
                      + " <other>. Choose rows with profiling.metrics.include and exclude, or raise"
                      + " profiling.metrics.max-rows.")
                  .formatted(section.name(), maxRows));
    }
    return Fields.OTHER;
  }
}
