package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.section.RoutesSection;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/**
 * Times the steps in which one root keeps a non-blocking thread of Netty's or Reactor's to itself,
 * and counts what other roots wait behind long ones. The stack samples say what those steps did.
 */
public final class EventLoops {

  /** A wait that follows only shorter steps is that of a busy thread, and is not counted. */
  private static final long LONG_STEP_NS = TimeUnit.MILLISECONDS.toNanos(1);

  /** After a long step, the requests that have piled up are all begun within this time. */
  private static final long PILED_UP_NS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final ClassValue<Boolean> NON_BLOCKING =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return ClassUtils.getAllInterfacesForClassAsSet(type).stream()
              .anyMatch(each -> each.getName().equals("reactor.core.scheduler.NonBlocking"));
        }
      };

  private final Recorder recorder;

  /** One of the server's threads accepts connections for all, so its steps delay all. */
  private volatile long serverHeldUntil;

  EventLoops(Recorder recorder) {
    this.recorder = recorder;
    this.serverHeldUntil = recorder.clock().nanoTime() - PILED_UP_NS;
  }

  /** Netty has the same class of thread in executors that may block, so there the name decides. */
  public static boolean includes(Thread thread) {
    return NON_BLOCKING.get(thread.getClass())
        || (thread.getClass().getName().equals("io.netty.util.concurrent.FastThreadLocalThread")
            && thread.getName().toLowerCase(Locale.ROOT).contains("eventloop"));
  }

  /**
   * Counts a request's wait before the current thread began it.
   *
   * @param waitNs is asked only soon after a long step, because it costs a system call
   */
  public void requestBegan(RootCall request, LongSupplier waitNs) {
    RootThread thread = RootThread.of(recorder.stack());
    thread.servesRequests = true;
    if (thread.isEventLoop && request.start() - serverHeldUntil < PILED_UP_NS) {
      request.count(RoutesSection.EVENT_LOOP_QUEUE, waitNs.getAsLong());
    }
  }

  /** Counts the wait of a task that the current thread is about to run for this root. */
  public void taskBegan(RootCall root, long dueAt) {
    RootThread thread = RootThread.of(recorder.stack());
    if (thread.hadLongStep && thread.longStepEnd - dueAt > 0) {
      root.count(RoutesSection.EVENT_LOOP_WAIT, recorder.clock().nanoTime() - dueAt);
    }
  }

  /** Whether the current thread is an event loop, and has been in one step for this long. */
  boolean isHeldFor(long nanos) {
    RootThread thread = RootThread.of(recorder.stack());
    return thread.inStep && recorder.clock().nanoTime() - thread.stepStart >= nanos;
  }

  void switched(RootThread thread, @Nullable RootCall from, @Nullable RootCall to) {
    // A request leaves its thread as soon as it is opened, so that first moment is not timed.
    boolean begins = to != null && to.isAsync();
    if (!begins && !thread.inStep) {
      return;
    }
    long now = recorder.clock().nanoTime();
    long gcNs = recorder.gcPauses().totalNsAt(now);
    long stepNs = now - thread.stepStart - (gcNs - thread.gcAtStepStart);
    if (thread.inStep && from != null && stepNs >= LONG_STEP_NS) {
      thread.hadLongStep = true;
      thread.longStepEnd = now;
      if (thread.servesRequests) {
        serverHeldUntil = now;
      }
      if (stepNs >= RoutesSection.LEAST_EVENT_LOOP_HOLD_NS) {
        from.count(RoutesSection.EVENT_LOOP_HOLD, stepNs);
      }
    }
    thread.inStep = begins;
    thread.stepStart = now;
    thread.gcAtStepStart = gcNs;
  }
}
