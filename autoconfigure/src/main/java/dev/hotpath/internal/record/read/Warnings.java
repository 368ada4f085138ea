package dev.hotpath.internal.record.read;

import dev.hotpath.internal.record.support.DaemonLoop;
import dev.hotpath.internal.record.support.Texts;
import dev.hotpath.internal.report.ReportWarning;
import dev.hotpath.internal.report.query.AcceptedFindings;
import dev.hotpath.internal.report.section.Sections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Warnings that are logged once and then appear in every report. */
public final class Warnings {

  /** The limit is per kind, so that one noisy kind cannot crowd out the others. */
  private static final int MOST_OF_A_KIND = 100;

  private static final Log log = LogFactory.getLog("dev.hotpath");

  /** The entry of an accepted finding is kept only so that nobody builds its message again. */
  private record Entry(ReportWarning notice, boolean lasting, boolean accepted) {}

  private final Map<String, Map<String, Entry>> byKind = new ConcurrentHashMap<>();

  /** By the name of the thread. A reset keeps these, and the thread's recovery removes them. */
  private final Map<String, ReportWarning> stoppedThreads = new ConcurrentSkipListMap<>();

  /** This is public so that it can be set without a call after a stack overflow. A tick logs it. */
  public volatile @Nullable Throwable fault;

  private volatile AcceptedFindings accepted = AcceptedFindings.NONE;

  /** Silences the warnings of these findings, and adds their patterns to each reading. */
  public void accept(AcceptedFindings findings) {
    accepted = findings;
  }

  public boolean acceptsFindings() {
    return !accepted.rows().isEmpty();
  }

  /**
   * Warns of what is also a finding, unless that finding is accepted.
   *
   * @param names the subject, the location and the roots of the finding
   */
  public void warnOfFinding(ReportWarning warning, String findingKind, List<String> names) {
    add(new Entry(warning, false, accepted.accepts(findingKind, names)), null);
  }

  /** Warns about something that happened. A reset clears the warning. */
  public void warn(String kind, String subject, String message) {
    add(new ReportWarning(kind, subject, message), false, null);
  }

  /** Warns about how the application is built. The warning survives resets. */
  public void warnForGood(String kind, String subject, String message) {
    add(new ReportWarning(kind, subject, message), true, null);
  }

  /** Warns that a section is full, so that this name gets no row of its own. */
  public void tooManyNames(String section, int limit, String name) {
    warn(
        "too-many-names",
        section,
        ("The section '%s' has reached its limit of %s names, so '%s' and later names are counted"
                + " in <other>. Keep ids and other changing values out of names, or raise"
                + " profiling.max-names.")
            .formatted(section, limit, Texts.of(name)));
  }

  /** Only logs the warning. The source itself adds it to each reading while it applies. */
  public void log(ReportWarning notice) {
    log.warn(Texts.oneLine(notice.message()));
  }

  /** Whether warning again would do nothing, so that the message need not be built. */
  public boolean has(String kind, String subject) {
    Map<String, Entry> entries = byKind.getOrDefault(kind, Map.of());
    return entries.size() >= MOST_OF_A_KIND || entries.containsKey(subject);
  }

  /** Records an exception in the profiler that was not passed on to the application. */
  public void fault(Throwable cause) {
    fault = cause;
  }

  public void reportFault() {
    Throwable cause = fault;
    if (cause != null) {
      String type = cause.getClass().getName();
      String message =
          "The profiler caught an internal "
              + type
              + ". The application was not affected, but some calls may be missing from the"
              + " figures. The log has the stack trace.";
      add(new ReportWarning("profiler-fault", type, message), false, cause);
      // Only now, because the lines above fail while the heap is full.
      fault = null;
    }
  }

  /** The {@link DaemonLoop.FailureListener} of our threads. */
  public void threadFailed(String thread, Throwable cause, boolean stopped) {
    String type = cause.getClass().getName();
    if (stopped) {
      String message =
          "The work of the thread %s has stopped, because it keeps failing with %s. It keeps"
              + " trying. If this warning stays, restart the application.";
      stoppedThreads.put(
          thread, new ReportWarning("profiler-stopped", thread, message.formatted(thread, type)));
    } else {
      stoppedThreads.remove(thread);
    }
    String message =
        "The thread %s caught %s, so some of its work may be missing. The log has the stack trace.";
    add(new ReportWarning("profiler-fault", thread, message.formatted(thread, type)), false, cause);
  }

  public void read(Reading reading) {
    reportFault();
    stoppedThreads.values().forEach(reading::warn);
    byKind.values().stream()
        .flatMap(entries -> entries.values().stream())
        .filter(entry -> !entry.accepted())
        .map(Entry::notice)
        .sorted(Comparator.comparing(ReportWarning::kind).thenComparing(ReportWarning::subject))
        .forEach(reading::warn);
    if ((reading.wants(Sections.FINDINGS) || reading.wants(Sections.STARTUP_FINDINGS))
        && acceptsFindings()) {
      reading.addSource(Sections.ACCEPTED, accepted.rows());
    }
    if (reading.isReset()) {
      byKind.values().forEach(entries -> entries.values().removeIf(entry -> !entry.lasting()));
    }
  }

  private void add(ReportWarning notice, boolean lasting, @Nullable Throwable cause) {
    add(new Entry(notice, lasting, false), cause);
  }

  private void add(Entry entry, @Nullable Throwable cause) {
    ReportWarning notice = entry.notice();
    Map<String, Entry> entries =
        byKind.computeIfAbsent(notice.kind(), kind -> new ConcurrentHashMap<>());
    if (entries.size() < MOST_OF_A_KIND
        && entries.putIfAbsent(notice.subject(), entry) == null
        && !entry.accepted()) {
      log.warn(Texts.oneLine(notice.message()), cause);
    }
  }
}
