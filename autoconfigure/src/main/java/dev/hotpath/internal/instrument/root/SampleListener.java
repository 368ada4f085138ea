package dev.hotpath.internal.instrument.root;

import dev.hotpath.internal.record.StackLocal;
import dev.hotpath.internal.report.stack.CodeFrame;
import java.util.List;

/** Hears of the samples that are taken of one thread outside its timed calls. */
public interface SampleListener {

  /** The listener of each thread. */
  StackLocal<SampleListener> CURRENT = new StackLocal<>();

  /**
   * Is called on the sampler's thread.
   *
   * @param frames the innermost first
   * @param nanos the time that the sample stands for
   */
  void sampled(List<CodeFrame> frames, long nanos);
}
