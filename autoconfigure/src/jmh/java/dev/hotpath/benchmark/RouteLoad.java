package dev.hotpath.benchmark;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Random;

/** Keeps connections to {@link ManyRoutes} busy from one thread, which takes little CPU time. */
final class RouteLoad implements AutoCloseable {
  private final Selector selector = Selector.open();
  private final ByteBuffer answer = ByteBuffer.allocate(4096);
  private final Random random = new Random(1);
  private final int sleepMs;

  /** Opens the connections evenly over one sleep, so that their requests do not come in bursts. */
  RouteLoad(URI server, int connections, int sleepMs) throws IOException, InterruptedException {
    this.sleepMs = sleepMs;
    for (int i = 0; i < connections; i++) {
      SocketChannel channel =
          SocketChannel.open(new InetSocketAddress(server.getHost(), server.getPort()));
      channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      request(channel);
      Thread.sleep(sleepMs / connections);
    }
  }

  /** Returns how many requests were answered within the time. */
  long run(Duration duration) throws IOException {
    long answered = 0;
    for (long end = System.nanoTime() + duration.toNanos(); System.nanoTime() - end < 0; ) {
      selector.select(10);
      for (SelectionKey key : selector.selectedKeys()) {
        SocketChannel channel = (SocketChannel) key.channel();
        int length = channel.read(answer.clear());
        String text = new String(answer.array(), 0, Math.max(0, length), US_ASCII);
        if (length < 0 || (text.startsWith("HTTP") && !text.startsWith("HTTP/1.1 200"))) {
          throw new IOException("A request has failed: " + text);
        }
        if (text.endsWith(ManyRoutes.BODY)) {
          answered++;
          request(channel);
        }
      }
      selector.selectedKeys().clear();
    }
    return answered;
  }

  private void request(SocketChannel channel) throws IOException {
    String path = ManyRoutes.pathOf(random.nextInt(ManyRoutes.ROUTES));
    channel.write(
        US_ASCII.encode(
            "GET " + path + "?sleep=" + sleepMs + " HTTP/1.1\r\nHost: localhost\r\n\r\n"));
  }

  @Override
  public void close() throws IOException {
    for (SelectionKey key : selector.keys()) {
      key.channel().close();
    }
    selector.close();
  }
}
