package dev.hotpath.it.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hotpath.ActivityRow;
import dev.hotpath.FindingRow;
import dev.hotpath.Profiler;
import dev.hotpath.Report;
import dev.hotpath.Timing;
import dev.hotpath.TreeNode;
import dev.hotpath.Warning;
import dev.hotpath.testing.ListeningSockets;
import dev.hotpath.testing.Observations;
import dev.hotpath.testing.OffAndOn;
import dev.hotpath.testing.TestApp;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs a scenario with profiling off and on, and keeps a report for each of its steps. So the tests
 * of a class share two applications.
 */
final class Steps {
  private final Map<String, Report> reports = new HashMap<>();
  private List<String> seenByBoth = List.of();
  private TestApp app;
  private Observations seen;

  void compare(Supplier<TestApp.Builder> application, OffAndOn.Scenario scenario) {
    seenByBoth =
        OffAndOn.of(application)
            .assertSame(
                (app, seen) -> {
                  this.app = app;
                  this.seen = seen;
                  ListeningSockets.assertOnLoopbackOnly(0);
                  scenario.run(app, seen);
                });
  }

  /** Records the step's result or the types of its exceptions. It must leave no call open. */
  void run(String step, Callable<?> action) {
    Profiler profiler = app.context().getBeanProvider(Profiler.class).getIfAvailable();
    if (profiler != null) {
      profiler.reset();
    }
    try {
      seen.value(step, action.call());
    } catch (Exception failure) {
      seen.value(step, typesOf(failure));
    }
    if (profiler == null) {
      return;
    }
    await()
        .atMost(Duration.ofSeconds(30))
        .pollDelay(Duration.ZERO)
        .untilAsserted(() -> assertThat(profiler.report().inflight()).isEmpty());
    reports.put(step, profiler.report());
    assertThat(report(step).warnings()).extracting(Warning::kind).doesNotContain("profiler-fault");
  }

  /** Messages are left out, because they name ports that differ between the runs. */
  static List<String> typesOf(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .map(cause -> cause.getClass().getSimpleName())
        .toList();
  }

  Report report(String step) {
    return reports.get(step);
  }

  /** What the application saw, with profiling off as well as on. */
  String seen(String step) {
    return seenByBoth.stream()
        .filter(line -> line.startsWith(step + ": "))
        .map(line -> line.substring(step.length() + 2))
        .collect(Collectors.joining("\n"));
  }

  List<String> roots(String step) {
    return report(step).routes().stream().map(Steps::describe).toList();
  }

  List<String> outgoing(String step, String kind) {
    return report(step).outgoing().stream()
        .filter(row -> kind.equals(row.kind()))
        .map(Steps::describe)
        .toList();
  }

  List<String> warnings(String step, String kind) {
    return report(step).warnings().stream()
        .filter(warning -> warning.kind().equals(kind))
        .map(Warning::message)
        .toList();
  }

  FindingRow finding(String step, String kind) {
    List<FindingRow> findings =
        report(step).findings().stream().filter(row -> row.kind().equals(kind)).toList();
    assertThat(findings).hasSize(1);
    return findings.get(0);
  }

  /** The time of an activity of the step's only root. */
  long activityNs(String step, String activity) {
    return report(step).routes().get(0).activities().stream()
        .filter(row -> row.activity().equals(activity))
        .mapToLong(ActivityRow::ns)
        .sum();
  }

  /** Each path of the tree, with its calls. */
  List<String> tree(String step) {
    return paths("", report(step).tree()).toList();
  }

  private static Stream<String> paths(String prefix, List<TreeNode> nodes) {
    return nodes.stream()
        .flatMap(
            node ->
                Stream.concat(
                    Stream.of(prefix + node.name() + " x" + node.calls()),
                    paths(prefix + node.name() + " > ", node.children())));
  }

  private static String describe(Timing row) {
    return row.name()
        + " x"
        + row.calls()
        + (row.errors() == 0 ? "" : ", " + row.errors() + " failed")
        + (row.cancelled() == 0 ? "" : ", " + row.cancelled() + " cancelled");
  }
}
