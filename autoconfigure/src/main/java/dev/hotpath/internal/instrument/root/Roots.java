package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.CallStack;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.record.usage.ThreadAccounts;
import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of the {@code routes} section. Requests, jobs and messages all begin here. */
public final class Roots {
  final Recorder recorder;
  final RepeatedCalls repeats;
  final TimedPaths paths;

  private final CpuWaits cpuWaits;
  private final Operations rows;
  private final EventLoops eventLoops;
  private volatile @Nullable RootSwitches switches;

  volatile RootCapture.Chooser captures = RootCapture.Chooser.NONE;

  /** The counters of the sections that are measured start at zero. The others stay absent. */
  public Roots(Recorder recorder, RepeatedCalls repeats, List<OutgoingSection> measured) {
    this.recorder = recorder;
    this.repeats = repeats;
    this.paths = new TimedPaths(recorder);
    this.cpuWaits = new CpuWaits(recorder);
    List<Field<Long>> counters =
        new ArrayList<>(List.of(RoutesSection.STATUS_4XX, RoutesSection.STATUS_5XX));
    measured.forEach(section -> counters.addAll(section.rootFields()));
    this.rows = recorder.addSection(Sections.ROUTES, counters);
    this.eventLoops = new EventLoops(recorder);
  }

  /** The row for a name that is made at run time, within the limit on names. */
  public Operation named(String name) {
    return rows.named(name);
  }

  /** The row for a name that stands in the code. */
  public Operation declared(String name) {
    return rows.declared(name, false, null);
  }

  /**
   * Opens a root that the current thread works for until it ends. Null while paused. If the thread
   * is in another root, that one's calls stand still meanwhile, so that the time counts once.
   */
  public @Nullable RootCall enter(Operation row) {
    CallStack stack = recorder.stack();
    RootCall outer = RootCall.of(stack);
    Runnable resumeOuter =
        outer != null && outer.isOn(stack) && !outer.isDetached() ? recorder.pauseStack() : null;
    Frame frame = recorder.enter(row);
    if (frame != null) {
      try {
        RootCall root = new RootCall(this, frame, row, resumeOuter);
        captures.began(root);
        return root;
      } catch (OutOfMemoryError full) {
        recorder.warnings().fault = full;
        frame.ignore();
        frame.exit();
      }
    }
    if (resumeOuter != null) {
      resumeOuter.run();
    }
    return null;
  }

  /** The same for a root that may take any time, and so is never reported as stuck. */
  public @Nullable RootCall enterLongRunning(Operation row) {
    row.markLongRunning();
    return enter(row);
  }

  public void captureWith(RootCapture.Chooser chooser) {
    captures = chooser;
  }

  /** The names of the roots that have begun since the last reset. */
  public List<String> names() {
    return rows.all().stream().map(Operation::id).toList();
  }

  public TimedPaths timedPaths() {
    return paths;
  }

  public CpuWaits cpuWaits() {
    return cpuWaits;
  }

  public Recorder recorder() {
    return recorder;
  }

  public EventLoops eventLoops() {
    return eventLoops;
  }

  /** Writes each thread's changes of root there from now on, or nowhere. */
  public void logSwitchesTo(@Nullable RootSwitches log) {
    switches = log;
  }

  /** Is called when the current thread goes from one root to another. It never throws. */
  void switched(CallStack stack, @Nullable RootCall from, @Nullable RootCall to) {
    try {
      RootSwitches log = switches;
      if (log != null) {
        log.left(stack, from);
      }
      ThreadAccounts accounts = stack.accounts();
      if (accounts != null) {
        accounts.switchRoot(to == null ? null : to.account);
      }
      RootThread thread = RootThread.of(stack);
      if (thread.isEventLoop) {
        eventLoops.switched(thread, from, to);
      }
    } catch (Throwable fault) {
      recorder.warnings().fault = fault;
    }
  }
}
