package dev.hotpath.internal.instrument.executor;

import java.util.concurrent.Callable;

/** What an executor gets in place of the application's callable. */
record WatchedCallable<V>(Callable<V> work, Task task) implements Callable<V> {

  @Override
  public V call() throws Exception {
    Task.Run run = task.begin();
    boolean failed = true;
    try {
      V result = work.call();
      failed = false;
      return result;
    } finally {
      task.end(run, failed);
    }
  }

  @Override
  public String toString() {
    return work.toString();
  }
}
