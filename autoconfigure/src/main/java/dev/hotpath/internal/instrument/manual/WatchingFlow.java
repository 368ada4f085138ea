package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Flow;
import dev.hotpath.internal.record.Recorder;

/** The flow of an application that has profiling on. */
public final class WatchingFlow implements Flow {

  private final Recorder recorder;
  private final boolean logged;

  public WatchingFlow(Recorder recorder) {
    this(recorder, false);
  }

  private WatchingFlow(Recorder recorder, boolean logged) {
    this.recorder = recorder;
    this.logged = logged;
  }

  @Override
  public Flow logged() {
    return logged ? this : new WatchingFlow(recorder, true);
  }
}
