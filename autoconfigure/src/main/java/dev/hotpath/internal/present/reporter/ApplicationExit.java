package dev.hotpath.internal.present.reporter;

import java.util.stream.Stream;
import org.apache.commons.logging.LogFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Shuts the application down. The JVM exits only if a {@code main} method started the application.
 * In a test or a shared server, only the context is closed.
 */
public final class ApplicationExit {

  private final ConfigurableApplicationContext context;
  private final boolean ownsJvm;

  /** Must be called during start-up, when the stack shows what started the application. */
  public ApplicationExit(ConfigurableApplicationContext context) {
    this.context = context;
    this.ownsJvm = isStartedByMain(Thread.currentThread().getStackTrace());
  }

  /** Uses a non-daemon thread, so that the JVM waits for the context to close. */
  void begin() {
    Thread thread = new Thread(this::run, "hotpath-exit");
    thread.setDaemon(false);
    thread.start();
  }

  @SuppressWarnings("SystemExitOutsideMain") // A runner that loops would go on without its beans.
  private void run() {
    int status = 1;
    try {
      status = SpringApplication.exit(context);
    } catch (Error failure) {
      LogFactory.getLog("dev.hotpath.report").error("Could not close the application.", failure);
    } finally {
      if (ownsJvm) {
        System.exit(status);
      }
    }
  }

  private static boolean isStartedByMain(StackTraceElement[] stack) {
    for (int i = stack.length - 2; i >= 0; i--) {
      if (stack[i].getClassName().matches("org\\.springframework\\.boot\\..*SpringApplication.*")) {
        return stack[i + 1].getMethodName().equals("main")
            && Stream.of(stack).noneMatch(frame -> frame.getClassName().contains(".test.context."));
      }
    }
    return false;
  }
}
