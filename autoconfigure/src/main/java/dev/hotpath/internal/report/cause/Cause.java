package dev.hotpath.internal.report.cause;

import java.util.List;
import java.util.Map;

/**
 * Costs that one change would remove or shrink together.
 *
 * @param call the library's method, or the row of the timed call, or empty
 * @param key what makes it the same cause in another snapshot, where lines may have moved
 * @param lines each cost's line to change, which is empty where the stack has none
 */
public record Cause(Symptom symptom, String call, String key, Map<Cost, String> lines) {

  public List<Cost> costs() {
    return List.copyOf(lines.keySet());
  }

  public String lineOf(Cost cost) {
    return lines.getOrDefault(cost, "");
  }
}
