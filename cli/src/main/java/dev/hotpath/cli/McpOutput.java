package dev.hotpath.cli;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** The MCP server's output. It writes whole lines, so that our answers never split the SDK's. */
final class McpOutput extends OutputStream {

  private final OutputStream out;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  /** This server sends nothing but answers, so each of the SDK's lines is one. */
  private final Semaphore answers = new Semaphore(0);

  McpOutput(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(int next) throws IOException {
    write(new byte[] {(byte) next}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
    line.write(bytes, offset, length);
    if (length > 0 && bytes[offset + length - 1] == '\n') {
      try {
        writeLine(line.toByteArray());
      } finally {
        line.reset();
        answers.release();
      }
    }
  }

  synchronized void writeLine(byte[] bytes) throws IOException {
    out.write(bytes);
    out.flush();
  }

  /** Waits until the SDK has written that many answers, or until the patience is used up. */
  void awaitAnswers(int count, Duration patience) throws InterruptedException {
    boolean unused = answers.tryAcquire(count, patience.toNanos(), TimeUnit.NANOSECONDS);
  }
}
