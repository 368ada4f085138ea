package com.example.garbage;

import java.util.Arrays;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** One export that copies all it has for each chunk, and one that does not. */
@RestController
public class Exports {

  public static final int CHUNK = 8 << 10;

  /** What is kept here survives a collection, so that the collector has work to do. */
  private final byte[][] recent = new byte[2000][];

  private int next;

  @GetMapping("/copying")
  public int copying() {
    byte[] all = new byte[0];
    for (int i = 0; i < 500; i++) {
      all = Arrays.copyOf(all, CHUNK);
      recent[next++ % recent.length] = all;
    }
    return all.length;
  }

  public static void load(Runnable repository) {
    repository.run();
  }

  @GetMapping("/thrifty")
  public int thrifty() throws InterruptedException {
    byte[] all = new byte[CHUNK];
    recent[0] = all;
    Thread.sleep(2);
    return all.length;
  }
}
