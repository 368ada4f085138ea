package dev.hotpath.internal.instrument.executor;

import dev.hotpath.internal.instrument.flow.Awaited;
import dev.hotpath.internal.instrument.flow.DepthHistory;
import dev.hotpath.internal.instrument.flow.FlowRow;
import dev.hotpath.internal.instrument.flow.Instances;
import dev.hotpath.internal.instrument.flow.Instances.Live;
import dev.hotpath.internal.instrument.flow.PendingWork;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.read.Reading;
import dev.hotpath.internal.record.read.Slices;
import dev.hotpath.internal.record.support.Threads;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.remedy.Contention;
import dev.hotpath.internal.report.section.ExecutorAdvice;
import dev.hotpath.internal.report.section.ExecutorsSection;
import io.micrometer.core.instrument.Counter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Delayed;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.core.task.SimpleAsyncTaskExecutor;

/** The row of the executors that share a name. */
final class ExecutorFigures extends FlowRow {

  private static final int SATURATED_SECONDS = 10;
  private static final int STARVED_SECONDS = 3;

  final Counter submitted = counter(ExecutorsSection.SUBMITTED);
  final Counter completed = counter(ExecutorsSection.COMPLETED);
  final Counter failed = counter(ExecutorsSection.FAILED);
  final Counter cancelled = counter(Fields.CANCELLED);
  final Counter rejected = counter(ExecutorsSection.REJECTED);
  final Durations run = durations(ExecutorsSection.RUN);
  final Durations wait = durations(ExecutorsSection.WAIT);
  final DepthHistory depths = new DepthHistory();
  final Instances<Object, ExecutorState> pools = new Instances<>(this);

  /** A task that was collected before it ran was dropped by its executor. */
  final PendingWork tasks = new PendingWork(recorder, cancelled::increment);

  private int secondsSaturated;
  private int secondsStarved;
  private long endedAtLastTick;
  private long endedBeforeBacklog;

  private record Load(List<Task> open, List<Task.Run> runs, long queued) {}

  ExecutorFigures(Recorder recorder, String id) {
    super(recorder, id);
  }

  /** Warns that a task was passed to the executor without a wrapper. */
  void warnOfComparableTask() {
    if (!recorder.warnings().has(Executors.NOT_WATCHED.kind(), id())) {
      recorder
          .warnings()
          .warnForGood(
              Executors.NOT_WATCHED.kind(),
              id(),
              ("The Comparable tasks of the executor '%s' are left unwatched, because it may order"
                      + " its queue by them. Put @Measure or a guard in them to time them.")
                  .formatted(id()));
    }
  }

  /** Warns that the application's rejection handler may have run a task without its wrapper. */
  void warnOfRejectionHandler() {
    if (!recorder.warnings().has(Executors.NOT_WATCHED.kind(), id())) {
      warn(
          Executors.NOT_WATCHED.kind(),
          ("The executor '%s' gave a rejected task to the application's RejectedExecutionHandler."
                  + " If the handler runs such a task or puts it back on the queue, that run is not"
                  + " counted. Put @Measure or a guard in the tasks to time them.")
              .formatted(id()));
    }
  }

  /** The tasks that wait or run. */
  List<Task> openTasks() {
    List<Task> open = new ArrayList<>();
    for (PendingWork.Item item : tasks.items()) {
      Task task = (Task) item;
      task.cancelIfItsFutureWas();
      if (task.isQueued() || task.run() != null) {
        open.add(task);
      }
    }
    return open;
  }

  @Override
  protected void addLevels(Reading reading, Row.Builder row) {
    Load load = load();
    row.put(ExecutorsSection.THREADS, maxThreads())
        .put(ExecutorsSection.ACTIVE, (long) load.runs().size())
        .put(ExecutorsSection.QUEUED, load.queued())
        .put(ExecutorsSection.MAX_QUEUED, depths.read(reading, load.queued()));
  }

  @Override
  protected List<Row> history(Reading reading) {
    return depths.history(reading);
  }

  @Override
  protected void seal(Slices slices) {
    super.seal(slices);
    depths.seal(slices, load().queued());
  }

  @Override
  protected void tick(long now) {
    Load load = load();
    depths.record(load.queued());
    boolean backedUp = load.queued() > 0 && !load.runs().isEmpty() && canBeFull(load);
    long ended = completed.total() + failed.total();
    boolean starved = backedUp && ended == endedAtLastTick && allAwaitQueuedTasks(load);
    endedAtLastTick = ended;
    secondsStarved = starved ? secondsStarved + 1 : 0;
    secondsSaturated = backedUp && !starved ? secondsSaturated + 1 : 0;
    if (secondsStarved >= STARVED_SECONDS) {
      warn(
          "pool-starved",
          ("Every running task of the executor '%s' waited for a task that it had submitted to"
                  + " the same executor, so none could continue. Run the inner tasks on another executor, or"
                  + " chain them instead of waiting.")
              .formatted(id()));
    }
    if (secondsSaturated == 0) {
      endedBeforeBacklog = ended;
    }
    if (secondsSaturated >= SATURATED_SECONDS && isContended(load, ended - endedBeforeBacklog)) {
      warnOfFinding("pool-saturated", "executor-saturated", describeSaturation(load));
    }
  }

  /**
   * Asks the finding's rule about the present backlog. The waits are worked out from its length and
   * the rate at which tasks end, because a task may wait for ever, or be one that we cannot see.
   */
  private boolean isContended(Load load, long ended) {
    double nsPerTask = (double) TimeUnit.SECONDS.toNanos(secondsSaturated) / Math.max(1, ended);
    long waitNs = Math.round(nsPerTask * (ended == 0 ? 1 : load.queued()));
    long runNs = Math.round(nsPerTask * (ended == 0 ? 1 : load.runs().size()));
    return Contention.ofExecutor(ended + load.queued(), waitNs, runNs);
  }

  /** Where each task gets a new thread, it waits only for that thread to start. */
  private boolean canBeFull(Load load) {
    return pools.live().stream().anyMatch(live -> canBeFull(live.instance(), load));
  }

  private static boolean canBeFull(Object executor, Load load) {
    if (executor instanceof SimpleAsyncTaskExecutor simple) {
      return simple.isThrottleActive();
    }
    return executor instanceof ThreadPoolExecutor
        || !(executor.getClass().getName().equals("java.util.concurrent.ThreadPerTaskExecutor")
            || load.runs().stream().allMatch(run -> Threads.isVirtual(run.stack().thread())));
  }

  private String describeSaturation(Load load) {
    boolean limited =
        pools.live().stream().allMatch(live -> live.instance() instanceof SimpleAsyncTaskExecutor);
    return "The executor '%s' %s for %s seconds, with %s tasks running and %s waiting. %s"
        .formatted(
            id(),
            limited ? "was at its concurrency limit" : "had no free thread",
            SATURATED_SECONDS,
            load.runs().size(),
            load.queued(),
            limited ? ExecutorAdvice.forConcurrencyLimit(id()) : ExecutorAdvice.forPool(id()));
  }

  private Load load() {
    List<Task> open = openTasks();
    long queued = open.stream().filter(task -> !task.pool.threadPool && task.isQueued()).count();
    for (Live<Object, ExecutorState> live : pools.live()) {
      queued += live.instance() instanceof ThreadPoolExecutor pool ? queued(pool) : 0;
    }
    return new Load(open, open.stream().map(Task::run).filter(Objects::nonNull).toList(), queued);
  }

  private @Nullable Long maxThreads() {
    return sumIfAllKnown(
        pools.live().stream().<@Nullable Long>map(live -> maxThreads(live.instance())));
  }

  /** Whether every running task is parked, waits for no watched object, and has queued a task. */
  private static boolean allAwaitQueuedTasks(Load load) {
    Map<Thread, Long> lastSubmitted = new HashMap<>();
    for (Task task : load.open()) {
      if (task.isQueued()) {
        lastSubmitted.put(task.opener(), task.start());
      }
    }
    return load.runs().stream()
        .allMatch(
            run -> {
              Thread thread = run.stack().thread();
              Long submitted = lastSubmitted.get(thread);
              return submitted != null
                  && submitted - run.start() >= 0
                  && LockSupport.getBlocker(thread) != null
                  && Awaited.CURRENT.get(run.stack()) == null;
            });
  }

  /** Returns the queue's length. For a scheduler, only tasks that are due count. */
  private static long queued(ThreadPoolExecutor pool) {
    return pool instanceof ScheduledThreadPoolExecutor
        ? pool.getQueue().stream()
            .filter(task -> task instanceof Delayed due && due.getDelay(TimeUnit.NANOSECONDS) <= 0)
            .count()
        : pool.getQueue().size();
  }

  /** Returns null if the number of threads is unknown or unbounded. */
  private static @Nullable Long maxThreads(Object executor) {
    if (executor instanceof ForkJoinPool pool) {
      return (long) pool.getParallelism();
    }
    if (!(executor instanceof ThreadPoolExecutor pool)) {
      return null;
    }
    // A pool grows past its core only when its queue is full.
    boolean neverFull = pool.getQueue().remainingCapacity() > Integer.MAX_VALUE / 2;
    long most = neverFull ? Math.max(1, pool.getCorePoolSize()) : pool.getMaximumPoolSize();
    return most == Integer.MAX_VALUE ? null : most;
  }
}
