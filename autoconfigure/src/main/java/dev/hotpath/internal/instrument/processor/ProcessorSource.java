package dev.hotpath.internal.instrument.processor;

import dev.hotpath.internal.instrument.root.ThreadTimes;
import org.jspecify.annotations.Nullable;

/** Where the figures about the processor come from. Only one thread at a time asks for them. */
interface ProcessorSource {

  /**
   * What happened between two moments. What is not known is null.
   *
   * @param threads the times of the application's threads, without the JVM's own
   * @param processors how many the process may run on
   * @param ownNs the processor time of the whole process
   * @param machineLoad the share, from 0 to 1, of those processors' time that any process used
   * @param limit the processors' worth of time that a container allows
   * @param throttled the share of its periods in which the container used up its quota
   */
  record ProcessorUse(
      @Nullable ThreadTimes threads,
      int processors,
      @Nullable Long ownNs,
      @Nullable Double machineLoad,
      @Nullable Double limit,
      double throttled) {}

  /** What happened since the last call, which was this long ago. */
  ProcessorUse sinceLast(long elapsedNs);

  /** How often it should be asked. */
  long intervalNs();
}
