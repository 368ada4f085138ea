package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Flow;

/** Hands back what it is given. */
enum NoopFlow implements Flow {
  INSTANCE;

  @Override
  public Flow logged() {
    return this;
  }
}
