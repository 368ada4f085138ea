package dev.hotpath.internal.instrument.saturation;

class TomcatQueueTests extends RequestQueueContract {

  @Override
  protected String property() {
    return "server.tomcat.threads.max";
  }

  @Override
  protected String[] withThreads(int threads) {
    return new String[] {property() + "=" + threads, "server.tomcat.threads.min-spare=1"};
  }
}
