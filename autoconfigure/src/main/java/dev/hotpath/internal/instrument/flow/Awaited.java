package dev.hotpath.internal.instrument.flow;

import dev.hotpath.internal.record.CallStack;
import java.util.List;

/** What a thread is blocked on: the type given to {@link CallStack#setWaitingOn}. */
public interface Awaited {

  /** For people, such as {@code queue 'orders' (empty)}. Asked on another thread. */
  String describe();

  /** Its name in a deadlock's cycle. */
  default String lockName() {
    return describe();
  }

  /** The threads that must let go before the waiting one can go on. */
  default List<Thread> holders() {
    return List.of();
  }
}
