package dev.hotpath;

/** A name that is resolved once, for hot loops. Any number of threads may share a probe. */
public interface Probe {

  /** Opens a call. */
  Guard start();
}
