package dev.hotpath.cli.terminal;

import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jline.terminal.spi.SystemStream;
import org.jline.utils.Signals;

/** Waits for a duration, and shows the progress on standard error if that is a terminal. */
public final class ProgressBar {

  private static final int WIDTH = 30;
  private static final long STEP_NS = TimeUnit.MILLISECONDS.toNanos(200);

  private ProgressBar() {}

  /** Waits for the duration. Ctrl-C ends the wait early without ending the program. */
  public static void await(Duration duration, ProcessContext process) {
    CountDownLatch stopped = new CountDownLatch(1);
    Object previous = Signals.register("INT", stopped::countDown);
    boolean visible = process.isTerminal().test(SystemStream.Error);
    long total = duration.toNanos();
    long start = System.nanoTime();
    String line = "";
    try {
      for (long done = 0; done < total; done = System.nanoTime() - start) {
        if (visible) {
          line = line(done, total);
          process.err().print("\r" + line);
          process.err().flush();
        }
        if (stopped.await(Math.min(STEP_NS, total - done), TimeUnit.NANOSECONDS)) {
          break;
        }
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } finally {
      Signals.unregister("INT", previous);
      if (visible) {
        process.err().print("\r" + " ".repeat(line.length() + "^C".length()) + "\r");
      }
    }
  }

  private static String line(long done, long total) {
    int filled = (int) ((double) done / (double) total * WIDTH);
    return String.format(
        Locale.ROOT,
        "Recording [%s%s] %d of %d s (Ctrl-C ends it now)",
        "#".repeat(filled),
        "-".repeat(WIDTH - filled),
        TimeUnit.NANOSECONDS.toSeconds(done),
        TimeUnit.NANOSECONDS.toSeconds(total));
  }
}
