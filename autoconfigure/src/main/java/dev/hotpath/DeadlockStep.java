package dev.hotpath;

import java.util.List;

/** One thread of a deadlock. */
public interface DeadlockStep {

  /** The waiting thread. */
  String thread();

  /** The lock that it wants. */
  String lock();

  /** The thread that has that lock. */
  String holder();

  /** The waiting thread's open measured calls, the outermost first. */
  List<String> calls();
}
