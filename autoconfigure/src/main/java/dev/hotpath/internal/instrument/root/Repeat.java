package dev.hotpath.internal.instrument.root;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The calls that one root has made to one callee. The root's lock guards the figures. */
final class Repeat {
  final OutgoingKind kind;
  long count;
  long nanos;

  /** Whether the driver batched some of them, so that they are no N+1. */
  boolean excused;

  volatile @Nullable String line;

  /** The application's lines around that one, if an accepted finding could name one of them. */
  volatile List<String> callPath = List.of();

  Repeat(OutgoingKind kind) {
    this.kind = kind;
  }
}
