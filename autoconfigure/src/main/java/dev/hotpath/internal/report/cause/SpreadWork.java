package dev.hotpath.internal.report.cause;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the call under which most of a root's time is spread over many methods, none of which need
 * stand out. It follows the application's calls inwards for as long as one holds that time.
 */
final class SpreadWork {
  private static final double LEAST_SHARE_OF_ROOT = 0.5;

  private SpreadWork() {}

  /**
   * The costs under that call, each with the calling line and the frame that it calls. It is empty
   * if the time is spread as early as in the root's own method.
   *
   * @param costs the sampled costs of one root
   */
  static Map<Cost, List<String>> in(List<Cost> costs) {
    Map<Cost, List<String>> paths = new LinkedHashMap<>();
    for (Cost cost : costs) {
      List<String> path = new ArrayList<>(Callers.callPath(cost.frames()));
      Collections.reverse(path);
      paths.put(cost, path);
    }
    double leastNs = LEAST_SHARE_OF_ROOT * costs.get(0).root().totalNs();
    Map<Cost, List<String>> found = new LinkedHashMap<>();
    List<Cost> under = costs;
    for (int depth = 1; ; depth++) {
      int callee = depth;
      List<List<Cost>> byCallee =
          Cost.group(
              under.stream().filter(cost -> pathOf(cost, paths).size() > callee).toList(),
              cost -> Callers.methodOf(pathOf(cost, paths).get(callee)));
      if (byCallee.isEmpty() || Cost.ns(byCallee.get(0)) < leastNs) {
        return found;
      }
      under = byCallee.get(0);
      List<String> first = pathOf(under.get(0), paths);
      // A step within one class is a detail of the call that entered the class.
      if (!classOf(first.get(callee - 1)).equals(classOf(first.get(callee)))) {
        found.clear();
        under.forEach(cost -> found.put(cost, pathOf(cost, paths).subList(callee - 1, callee + 1)));
      }
    }
  }

  private static List<String> pathOf(Cost cost, Map<Cost, List<String>> paths) {
    return paths.getOrDefault(cost, List.of());
  }

  private static String classOf(String location) {
    String method = Callers.methodOf(location);
    return method.substring(0, Math.max(0, method.lastIndexOf('.')));
  }
}
