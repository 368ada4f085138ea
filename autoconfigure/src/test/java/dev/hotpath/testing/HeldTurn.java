package dev.hotpath.testing;

import static org.awaitility.Awaitility.await;

import dev.hotpath.internal.report.live.ReaderQueue;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Another reader, whose report takes until this is closed. */
public final class HeldTurn implements AutoCloseable {

  private final CompletableFuture<Boolean> released = new CompletableFuture<>();

  public HeldTurn(ReaderQueue readers) {
    CompletableFuture<Boolean> taken = new CompletableFuture<>();
    new Thread(() -> readers.inTurn(() -> taken.complete(true) && released.join())).start();
    taken.join();
  }

  /** Starts a reader on a thread of its own, and returns once that thread waits. */
  public <T> Future<T> lineUp(Callable<T> reader) {
    FutureTask<T> result = new FutureTask<>(reader);
    Thread thread = new Thread(result);
    thread.start();
    await()
        .pollInterval(Duration.ofMillis(2))
        .atMost(Duration.ofMinutes(1))
        .until(() -> thread.getState().name().endsWith("WAITING"));
    return result;
  }

  @Override
  public void close() {
    released.complete(true);
  }
}
