package dev.hotpath.internal.report.section;

/** How an executor gets more threads. Spring Boot has a property only for the two that it makes. */
public final class ExecutorAdvice {

  private static final String CORE_SIZE =
      " A pool grows past its core size only once its queue is full.";

  private static final String RISK =
      " More tasks then run at once, so they must not rely on running in turn, and they may need"
          + " more database connections.";

  private ExecutorAdvice() {}

  /** For a pool of threads with this bean name. */
  public static String forPool(String name) {
    String how =
        switch (name) {
          case "taskScheduler" ->
              "raise spring.task.scheduling.pool.size, or call setPoolSize if you declare this"
                  + " scheduler yourself.";
          case "applicationTaskExecutor" ->
              "raise spring.task.execution.pool.core-size, or call setCorePoolSize if you declare"
                  + " this executor yourself."
                  + CORE_SIZE;
          default -> "raise its size in the code that creates it." + CORE_SIZE;
        };
    return "Make its tasks shorter, or give it more threads: " + how + RISK;
  }

  /** For an executor that starts a thread for each task, up to a limit. */
  public static String forConcurrencyLimit(String name) {
    String limit =
        switch (name) {
          case "taskScheduler" -> "spring.task.scheduling.simple.concurrency-limit";
          case "applicationTaskExecutor" -> "spring.task.execution.simple.concurrency-limit";
          default -> "";
        };
    return "Make its tasks shorter, or raise the limit with "
        + (limit.isEmpty()
            ? "setConcurrencyLimit."
            : limit + ", or with setConcurrencyLimit if you declare it yourself.")
        + RISK;
  }
}
