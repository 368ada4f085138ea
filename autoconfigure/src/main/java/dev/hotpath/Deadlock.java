package dev.hotpath;

import java.util.List;

/** Threads that wait for one another. */
public interface Deadlock {

  /** Each step's holder is the thread of the next, and the last one's that of the first. */
  List<DeadlockStep> cycle();
}
