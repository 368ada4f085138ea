package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.instrument.flow.FlowRows;
import dev.hotpath.internal.instrument.flow.PendingWork;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.OpenCall;
import dev.hotpath.internal.record.OwnWork;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Sections;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Starts the runs of the {@code futures} and {@code streams} sections. The methods that do so never
 * throw; they return null while measuring is paused, or if the profiler fails.
 */
public final class Runs {

  private final Recorder recorder;
  private final PendingWork inflight;
  private final OpenRuns open = new OpenRuns();
  private final FlowRows<FutureRunRow> futures;
  private final FlowRows<StreamRunRow> streams;

  public Runs(Recorder recorder, PendingWork inflight) {
    this.recorder = recorder;
    this.inflight = inflight;
    recorder.ledger().add(open);
    futures =
        FlowRows.register(recorder, Sections.FUTURES, id -> new FutureRunRow(recorder, id, open));
    streams =
        FlowRows.register(recorder, Sections.STREAMS, id -> new StreamRunRow(recorder, id, open));
  }

  /** Follows a future from now on, and returns it. */
  public <T extends @Nullable Object> CompletableFuture<T> watch(
      Subject subject, CompletableFuture<T> future) {
    FutureRun run = future == null ? null : startFuture(subject, null, now());
    if (run != null) {
      run.follow(future);
    }
    return future;
  }

  /** Takes over a measured call that is open, and ends it with the run. */
  public void follow(Subject subject, Frame call, CompletionStage<?> stage) {
    OpenCall opened = OpenCall.of(call);
    // A call that is over, as under @Async, ends on its stack and so keeps its CPU time and bytes.
    if (!FutureRun.isDone(stage)) {
      call.detach();
    }
    FutureRun run = startFuture(subject, call, opened == null ? now() : opened.start());
    if (run != null) {
      run.follow(stage);
    }
  }

  /**
   * Starts work that gives one result.
   *
   * @param call the measured call that ends with the run, which starts even if paused since then
   */
  @Nullable FutureRun startFuture(Subject subject, @Nullable Frame call, long start) {
    return start(
        futures,
        Sections.FUTURES,
        subject,
        call,
        row -> new FutureRun(recorder, row, subject.logged(), call, start));
  }

  @Nullable StreamRun startStream(Subject subject, @Nullable Frame call, long start) {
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

  private <W extends RunRow, R extends Run> @Nullable R start(
      FlowRows<W> rows,
      Section section,
      Subject subject,
      @Nullable Frame call,
      Function<W, R> factory) {
    if (call == null && recorder.isPaused()) {
      return null;
    }
    try (OwnWork own = recorder.ownWork()) {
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
        call.finish();
      }
      return null;
    }
  }
}
