package dev.hotpath.internal.instrument.route;

import dev.hotpath.internal.record.Operation;
import dev.hotpath.internal.record.Warnings;
import dev.hotpath.internal.report.Sections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Warns, once for each route and callee, of a request that makes one call over and over. */
public final class RepeatedCalls {

  private static final String KIND = "n-plus-one";

  private final Warnings warnings;
  private final int threshold;
  private final CallingLine lines;

  /** The packages are the application's own, where they are known. */
  public RepeatedCalls(Warnings warnings, int threshold, List<String> packages) {
    this.warnings = warnings;
    this.threshold = threshold;
    this.lines = new CallingLine(packages);
  }

  int threshold() {
    return threshold;
  }

  boolean isKnown(Operation route, Operation callee) {
    return warnings.has(KIND, subject(route, callee));
  }

  @Nullable String callingLine() {
    try {
      return lines.find();
    } catch (RuntimeException | StackOverflowError fault) {
      warnings.fault(fault);
      return null;
    }
  }

  void check(Operation route, Operation callee, long count, @Nullable String line) {
    if (count < threshold || isKnown(route, callee)) {
      return;
    }
    boolean sql = callee.section() == Sections.SQL;
    String origin =
        line != null
            ? "from " + line
            : "with none of the application's code on the stack"
                + (sql ? ", as when an entity loads lazily while the response is written" : "");
    String remedy =
        sql
            ? "Use one statement: a join fetch, an entity graph, an IN list or a batch."
            : "Ask for all the items in one call, or cache the answers.";
    warnings.warn(
        KIND,
        subject(route, callee),
        "N+1: %s ran '%s' %s times in one go, %s. %s"
            .formatted(route.id(), callee.id(), count, origin, remedy));
  }

  private static String subject(Operation route, Operation callee) {
    return route.id() + ": " + callee.id();
  }
}
