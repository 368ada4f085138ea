package dev.hotpath.internal.present.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.endpoint.AttachRequests.Reply;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;

/**
 * A Unix domain socket in a new folder that only this user can enter. It serves one client at a
 * time. A client writes its request and closes its output; it gets a status, a length and a body.
 */
final class AttachSocket implements Closeable {

  private static final int LONGEST_REQUEST = 256 * 1024;
  private static final int PATIENCE_MILLIS = 5_000;

  /** The JDK keeps a native buffer of the size of a thread's largest read or write. */
  private static final int CHUNK = 32 * 1024;

  private final Path folder;
  private final ServerSocketChannel server;

  private AttachSocket(Path folder, ServerSocketChannel server) {
    this.folder = folder;
    this.server = server;
  }

  static AttachSocket open() throws IOException {
    try {
      return openIn(Path.of(System.getProperty("java.io.tmpdir")));
    } catch (IOException unusable) {
      // A socket's path may have only about 100 bytes.
      return openIn(Path.of("/tmp"));
    }
  }

  private static AttachSocket openIn(Path parent) throws IOException {
    ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    AttachSocket socket = null;
    try {
      socket =
          new AttachSocket(Files.createTempDirectory(parent.toAbsolutePath(), "hotpath-"), server);
      server.bind(UnixDomainSocketAddress.of(socket.path())).configureBlocking(false);
      return socket;
    } catch (IOException | RuntimeException failure) {
      (socket == null ? server : socket).close();
      throw failure;
    }
  }

  Path path() {
    return folder.resolve("socket");
  }

  /** Returns when the thread is interrupted, or when a cleaner has deleted the socket's file. */
  void serve(Function<String, Reply> requests) throws IOException {
    try (Selector selector = Selector.open()) {
      server.register(selector, SelectionKey.OP_ACCEPT);
      while (!Thread.currentThread().isInterrupted() && Files.exists(path())) {
        selector.select(ready -> {}, 1_000);
        SocketChannel client = server.accept();
        if (client != null) {
          exchange(client, requests);
        }
      }
    }
  }

  private static void exchange(SocketChannel client, Function<String, Reply> requests) {
    try (client;
        Selector selector = Selector.open()) {
      SelectionKey key = client.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      Reply reply = requests.apply(read(client, selector));
      int length = Math.toIntExact(reply.body().length());
      key.interestOps(SelectionKey.OP_WRITE);
      write(client, selector, ByteBuffer.allocate(8).putInt(reply.status()).putInt(length).array());
      InputStream body = reply.body().open();
      for (byte[] part = body.readNBytes(CHUNK); part.length > 0; part = body.readNBytes(CHUNK)) {
        write(client, selector, part);
      }
    } catch (IOException gone) {
      // The client left or stalled, which is no concern of the application or of the next client.
    }
  }

  private static String read(SocketChannel client, Selector selector) throws IOException {
    StringBuilder request = new StringBuilder();
    ByteBuffer part = ByteBuffer.allocate(1024);
    while (request.length() <= LONGEST_REQUEST) {
      await(selector);
      if (client.read(part.clear()) < 0) {
        return request.toString();
      }
      // A request is URL-encoded, so no character is split between two parts.
      request.append(UTF_8.decode(part.flip()));
    }
    throw new IOException("The request is too long.");
  }

  private static void write(SocketChannel client, Selector selector, byte[] bytes)
      throws IOException {
    int sent = 0;
    while (sent < bytes.length) {
      await(selector);
      sent += client.write(ByteBuffer.wrap(bytes, sent, bytes.length - sent));
    }
  }

  private static void await(Selector selector) throws IOException {
    if (selector.select(ready -> {}, PATIENCE_MILLIS) == 0
        || Thread.currentThread().isInterrupted()) {
      throw new IOException("The client stalled, or the application is stopping.");
    }
  }

  @Override
  public void close() throws IOException {
    try (server) {
      Files.deleteIfExists(path());
      Files.deleteIfExists(folder);
    }
  }
}
