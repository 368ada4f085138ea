package dev.hotpath.internal.report.stack;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A node of a sampled tree that is no frame. All but the last lie between a root and its frames, in
 * this order, so that pruning the frames never loses what they say.
 */
public enum NodeKind {
  /** The JVM loaded many classes during the call, which was one of its root's first. */
  WARM_UP,
  /** The call left its thread, so there may have been times at which no thread worked on it. */
  ASYNC,
  /** A task ran this while the root's own thread was still in the root. */
  OTHER_THREADS,
  /** The thread was a non-blocking one of Netty's or Reactor's. */
  EVENT_LOOP,
  /** The thread was waiting for a monitor. */
  BLOCKED,
  /** Timed calls noted these paths themselves. The node's name is their activity. */
  TIMED,
  /** The end of such a path. The node's name is the id of the call's row. */
  CALL;

  private static final NodeKind[] ALL = values();

  private final String key = name().toLowerCase(Locale.ROOT).replace('_', '-');

  /** Its name in a snapshot. */
  public String key() {
    return key;
  }

  /** Null for a kind that only a later release knows. */
  public static @Nullable NodeKind of(String key) {
    for (NodeKind kind : ALL) {
      if (kind.key.equals(key)) {
        return kind;
      }
    }
    return null;
  }
}
