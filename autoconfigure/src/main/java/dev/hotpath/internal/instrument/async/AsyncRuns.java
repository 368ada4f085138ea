package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.flow.FlowRows;
import dev.hotpath.internal.instrument.flow.PendingWork;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.record.usage.UsageAccount;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.Sections;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Starts the runs of the {@code futures} and {@code streams} sections. The methods that do so never
 * throw; they return null while measuring is paused, or if the profiler fails.
 */
public final class AsyncRuns {

  /** Once this many runs are open, calls that wait for the same future share one run. */
  private static final int SHARED_FROM = 2000;

  private final Recorder recorder;
  private final PendingWork inflight;
  private final OpenRuns open = new OpenRuns();
  private final SharedRuns shared = new SharedRuns();
  private final FlowRows<RunRow> futures;
  private final FlowRows<StreamRunRow> streams;

  public AsyncRuns(Recorder recorder, PendingWork inflight) {
    this.recorder = recorder;
    this.inflight = inflight;
    recorder.collector().add(open);
    futures = FlowRows.register(recorder, Sections.FUTURES, id -> new RunRow(recorder, id, open));
    streams =
        FlowRows.register(recorder, Sections.STREAMS, id -> new StreamRunRow(recorder, id, open));
  }

  /** Follows a future from now on, and returns it. */
  public <T extends @Nullable Object> CompletableFuture<T> watch(
      WatchedName subject, CompletableFuture<T> future) {
    if (future != null && !recorder.isPaused() && !join(subject, null, future)) {
      follow(subject, null, now(), future);
    }
    return future;
  }

  /** Takes over a measured call that is open, and ends it with the run. */
  public void follow(WatchedName subject, Frame call, CompletionStage<?> stage) {
    if (join(subject, call, stage)) {
      call.ignore();
      call.exit();
      return;
    }
    UsageAccount account = call.account();
    if (account != null && stage.getClass() == CompletableFuture.class) {
      account.stopWhenDone((CompletableFuture<?>) stage);
    }
    // A finished call, as under @Async, ends on its own stack like any other.
    if (!FutureRun.isDone(stage)) {
      call.detach();
    }
    follow(subject, call, call.start(), stage);
  }

  private void follow(
      WatchedName subject, @Nullable Frame call, long start, CompletionStage<?> stage) {
    FutureRun run = startFuture(subject, call, start);
    if (run == null) {
      return;
    }
    run.follow(stage);
    if (isShareable(stage)) {
      shared.add(subject, stage, run);
    }
  }

  /**
   * Adds the call to an open run of the same stage, so that the stage gets no further dependent.
   */
  private boolean join(WatchedName subject, @Nullable Frame call, CompletionStage<?> stage) {
    FutureRun run = isShareable(stage) ? shared.find(subject, stage) : null;
    return run != null
        && (call == null) == (run.call == null)
        && run.join(call == null ? now() : call.start());
  }

  private boolean isShareable(CompletionStage<?> stage) {
    return open.size() >= SHARED_FROM && !FutureRun.isDone(stage);
  }

  /**
   * Starts a run for work that has one result.
   *
   * @param call the measured call that ends with the run, which starts even if paused since then
   */
  @Nullable FutureRun startFuture(WatchedName subject, @Nullable Frame call, long start) {
    return start(
        futures,
        Sections.FUTURES,
        subject,
        call,
        row -> new FutureRun(recorder, row, subject.logged(), call, start));
  }

  @Nullable StreamRun startStream(WatchedName subject, @Nullable Frame call, long start) {
    return start(
        streams,
        Sections.STREAMS,
        subject,
        call,
        row -> new StreamRun(recorder, row, subject.logged(), call, start));
  }

  public long now() {
    return recorder.clock().nanoTime();
  }

  Recorder recorder() {
    return recorder;
  }

  private <W extends RunRow, R extends AsyncRun> @Nullable R start(
      FlowRows<W> rows,
      Section section,
      WatchedName subject,
      @Nullable Frame call,
      Function<W, R> factory) {
    if (call == null && recorder.isPaused()) {
      return null;
    }
    try (OwnWork own = recorder.ownAllocation()) {
      W row = rows.acquire(subject.id());
      if (subject.signature() && !row.signature && row.id().equals(subject.id())) {
        row.signature = true;
      }
      R run = factory.apply(row);
      // The recorder lists a measured call by itself.
      run.open(open, call == null ? inflight.open(section, row.id()) : null);
      return run;
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
      if (call != null) {
        call.exit();
      }
      return null;
    }
  }
}
