package dev.hotpath.internal.instrument.async;

import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.usage.ThreadAccounts;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A run that gives one result. */
final class FutureRun extends AsyncRun {

  private volatile @Nullable CompletionStage<?> followed;

  FutureRun(Recorder recorder, RunRow row, boolean logged, @Nullable Frame call, long start) {
    super(recorder, row, logged, call, start);
  }

  /** Returns whether the stage is done, or false if it cannot be asked safely. */
  static boolean isDone(CompletionStage<?> stage) {
    // A subclass may throw from isDone, as a minimal stage does.
    return stage.getClass() == CompletableFuture.class && ((CompletableFuture<?>) stage).isDone();
  }

  /** Ends the run when the stage ends. The stage gets one more dependent, and nothing else. */
  @SuppressWarnings("FutureReturnValueIgnored") // That dependent cannot fail.
  void follow(CompletionStage<?> stage) {
    try {
      // We avoid whenComplete, because its stage would create an exception for each failure.
      stage.handle(this::ended);
      followed = stage;
    } catch (Throwable fault) {
      recorder.warnings().fault(fault);
      complete();
    }
  }

  boolean follows(CompletionStage<?> stage) {
    return followed == stage;
  }

  /** A Mono ends with its value, because many subscribers then cancel or keep working in onNext. */
  @Override
  void item(@Nullable Object value) {
    end(null, false, value);
  }

  /**
   * A future wakes its waiting threads before it runs older dependents such as ours. A thread that
   * reads the report right after {@code join} must therefore record the end itself.
   */
  @Override
  boolean settle() {
    CompletionStage<?> stage = followed;
    if (stage != null && isDone(stage)) {
      follow(stage);
    }
    return super.settle();
  }

  private boolean ended(@Nullable Object value, @Nullable Throwable failure) {
    // A stage that was done before it was followed does not tell which thread completed it.
    if (followed != null && !(failure instanceof CancellationException)) {
      arrived(ThreadAccounts::completed);
    }
    if (failure == null) {
      item(value);
    } else if (failure instanceof CompletionException && failure.getCause() != null) {
      end(failure.getCause(), false, NOTHING);
    } else {
      fail(failure);
    }
    return true;
  }
}
