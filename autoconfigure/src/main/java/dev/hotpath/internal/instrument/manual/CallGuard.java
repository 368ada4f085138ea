package dev.hotpath.internal.instrument.manual;

import dev.hotpath.Guard;
import dev.hotpath.internal.record.Frame;
import dev.hotpath.internal.record.counter.Counters;
import org.jspecify.annotations.Nullable;

/**
 * Refers to one call by its frame and generation. It never passes itself to other code, so the JIT
 * compiler can avoid allocating it. For the same reason, guards are created in one place, even when
 * there is no call.
 */
final class CallGuard implements Guard {

  private final @Nullable Frame frame;
  private final long generation;

  CallGuard(@Nullable Frame frame) {
    this.frame = frame;
    this.generation = frame == null ? 0 : frame.allowExitAnywhere();
  }

  @Override
  public void pause() {
    if (frame != null && frame.isOpen(generation)) {
      frame.pause();
    }
  }

  @Override
  public void resume() {
    if (frame != null && frame.isOpen(generation)) {
      frame.resume();
    }
  }

  @Override
  public void fail(Throwable cause) {
    if (frame != null && frame.isOpen(generation)) {
      frame.fail(cause);
    }
  }

  /**
   * Try-with-resources also calls this in an exception handler that has never run. There, Java 17
   * inlines only methods of up to six bytes, and without inlining the guard would be allocated.
   */
  @Override
  public void close() {
    closeCall();
  }

  void count(Counters counters) {
    if (frame != null && frame.isOpen(generation)) {
      frame.count(counters);
    }
  }

  private void closeCall() {
    if (frame != null) {
      frame.exit(generation);
    }
  }
}
