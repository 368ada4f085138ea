package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Warnings;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.finding.repeat.RepeatTexts;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Warns, once for each route and callee, of a request that makes one call over and over. */
public final class RepeatedCalls {

  private static final String KIND = "n-plus-one";
  private static final String LOGGER = "dev.hotpath." + KIND;
  private static final Log log = LogFactory.getLog(LOGGER);

  private final Recorder recorder;
  private final Warnings warnings;
  private final int threshold;
  private final CallingLine lines;
  private final RepeatTotals totals = new RepeatTotals();

  public RepeatedCalls(Recorder recorder, int threshold) {
    this.recorder = recorder;
    this.warnings = recorder.warnings();
    recorder.collector().add(totals);
    this.threshold = threshold;
    this.lines = new CallingLine(recorder.applicationCode());
  }

  int threshold() {
    return threshold;
  }

  boolean isKnown(Operation route, Operation callee) {
    return warnings.has(KIND, subject(route, callee));
  }

  @Nullable String callingLine() {
    try {
      String line = lines.find();
      if (line == null && log.isDebugEnabled()) {
        log.debug(
            "A request reached the repeat threshold with this stack.",
            new Throwable("Not an error"));
      }
      return line;
    } catch (RuntimeException | StackOverflowError fault) {
      warnings.fault(fault);
      return null;
    }
  }

  /** A finding names the loop, and one stack cannot tell which of its lines that is. */
  void noteCallPath(Repeat repeat) {
    try {
      if (warnings.acceptsFindings()) {
        repeat.callPath = recorder.unattributed(lines::all);
      }
    } catch (RuntimeException | StackOverflowError fault) {
      warnings.fault(fault);
    }
  }

  void addQuery(Operation route, Row query, @Nullable RootCapture capture) {
    add(query.toBuilder().put(FindingsSection.ROOT, route.id()).build(), capture);
  }

  private void add(Row request, @Nullable RootCapture capture) {
    totals.add(request);
    if (capture != null) {
      capture.addRepeats(request);
    }
  }

  void check(
      Operation route,
      Operation callee,
      Repeat repeat,
      CallSequence sequence,
      @Nullable RootCapture capture) {
    FindingKind pattern = repeat.pattern(threshold, sequence);
    if (pattern == null) {
      return;
    }
    boolean reached = repeat.reaches(threshold);
    try {
      Row request =
          repeat
              .toRow()
              .put(FindingsSection.ROOT, route.id())
              .put(FindingsSection.CALLEE, callee.id())
              .put(RepeatFields.PATTERN, pattern == FindingKind.N_PLUS_ONE ? null : pattern.key())
              .put(HotspotsSection.LOCATION, repeat.line)
              .put(RepeatFields.REACHES_THRESHOLD, reached ? Boolean.TRUE : null)
              .build();
      add(request, capture);
      if (reached && !isKnown(route, callee)) {
        warn(route, callee, repeat, pattern, request);
      }
    } catch (RuntimeException | LinkageError fault) {
      warnings.fault(fault);
    }
  }

  private void warn(
      Operation route, Operation callee, Repeat repeat, FindingKind pattern, Row request) {
    String line = repeat.line;

    String origin =
        line != null
            ? "from " + line
            : "and no line of the application's own code was found on the stack";
    // Without a line the cause is not known, so the remedy also says how to find it.
    String remedy =
        RepeatTexts.remedy(pattern, List.of(request))
            + (line != null
                ? ""
                : " To log the stack of the call, start with logging.level.%s=debug."
                    .formatted(LOGGER));
    String message =
        "N+1: %s ran '%s' %s times in one go, %s. %s"
            .formatted(route.id(), callee.id(), repeat.count, origin, remedy);
    List<String> names = new ArrayList<>(repeat.callPath);
    names.add(route.id());
    names.add(Objects.requireNonNullElse(line, ""));
    warnings.warnOfFinding(
        new ReportWarning(KIND, subject(route, callee), message), pattern.key(), names);
  }

  private static String subject(Operation route, Operation callee) {
    return route.id() + ": " + callee.id();
  }
}
