package dev.hotpath.testing;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Virtual threads, for tests that are compiled for Java 17. */
public final class VirtualThreads {

  private VirtualThreads() {}

  public static ExecutorService executor() {
    try {
      return (ExecutorService)
          Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    } catch (ReflectiveOperationException missing) {
      throw new IllegalStateException("Virtual threads need Java 21", missing);
    }
  }
}
