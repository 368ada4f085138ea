package com.example.shop.support;

/** The wait for a bank, a carrier or a pair of hands that the sample does not have. */
public final class Latency {

  private Latency() {}

  public static void millis(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
