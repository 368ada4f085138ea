package dev.hotpath.internal.instrument.executor;

import java.util.concurrent.Future;

/** Java 17 takes over ten nanoseconds to find that an object lacks an interface; this is faster. */
final class TaskTypes {

  private static final ClassValue<Boolean> PLAIN =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return !Future.class.isAssignableFrom(type) && !Comparable.class.isAssignableFrom(type);
        }
      };

  private TaskTypes() {}

  /** Whether it is neither a {@link Future} nor {@link Comparable}. */
  static boolean isPlain(Runnable work) {
    return PLAIN.get(work.getClass());
  }
}
