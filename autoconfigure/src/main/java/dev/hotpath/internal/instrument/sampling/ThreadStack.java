package dev.hotpath.internal.instrument.sampling;

import dev.hotpath.internal.record.support.Threads;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;

/**
 * One thread's stack at one moment, the innermost frame first.
 *
 * @param blocked whether the thread was waiting for a monitor
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared, and nobody writes to it.
record ThreadStack(StackTraceElement[] frames, boolean blocked) {
  private static final int MOST_FRAMES = 1024;

  // Looking one of these up takes about as long as a stack.
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
  private static final ClassLoadingMXBean CLASSES = ManagementFactory.getClassLoadingMXBean();

  /** Before Java 21, every way of taking another thread's stack stops all threads. */
  static final boolean ALWAYS_STOPS_ALL = Runtime.version().feature() < 21;

  /** What the sampler asks of the JVM, so that tests can make it up. */
  interface Source {
    ThreadStack stackOf(Thread thread);

    /** How many classes the JVM has loaded since it started. */
    default long loadedClasses() {
      return CLASSES.getTotalLoadedClassCount();
    }
  }

  /** Whether some code of ours, such as that which began a root, called what is running. */
  boolean isInsideProfiler() {
    for (StackTraceElement frame : frames) {
      if (frame.getClassName().startsWith("dev.hotpath.")) {
        return true;
      }
    }
    return false;
  }

  /** The management interface gives the state and the stack of the same moment. */
  static ThreadStack of(Thread thread) {
    boolean blocked = thread.getState() == Thread.State.BLOCKED;
    if ((ALWAYS_STOPS_ALL || blocked) && !Threads.isVirtual(thread)) {
      ThreadInfo info = THREADS.getThreadInfo(Threads.id(thread), MOST_FRAMES);
      if (info != null) {
        return new ThreadStack(info.getStackTrace(), info.getThreadState() == Thread.State.BLOCKED);
      }
    }
    return new ThreadStack(thread.getStackTrace(), blocked);
  }
}
