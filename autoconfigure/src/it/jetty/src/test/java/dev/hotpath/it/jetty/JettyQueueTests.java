package dev.hotpath.it.jetty;

import dev.hotpath.internal.instrument.saturation.RequestQueueContract;

class JettyQueueTests extends RequestQueueContract {

  @Override
  protected String property() {
    return "server.jetty.threads.max";
  }

  /** The acceptor and the selector each keep a thread of the same pool. */
  @Override
  protected String[] withThreads(int threads) {
    return new String[] {
      property() + "=" + (threads + 2),
      "server.jetty.threads.min=1",
      "server.jetty.threads.acceptors=1",
      "server.jetty.threads.selectors=1"
    };
  }
}
