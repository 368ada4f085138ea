package dev.hotpath.it.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;

/** Passes connections on to one of the test servers, so that a test can slow or cut them. */
final class Relay implements AutoCloseable {
  private final ServerSocket listening;
  private final int serverPort;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile long delayMillis;
  private volatile boolean cutOnRequest;

  Relay(String server) {
    serverPort = portOf(server);
    try {
      listening = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    inBackground(this::accept);
  }

  static int portOf(String server) {
    String variable = "HOTPATH_TEST_" + server + "_PORT";
    return Integer.parseInt(
        Objects.requireNonNull(
            System.getenv(variable), variable + " is not set. Run 'source .ci/servers' first."));
  }

  int port() {
    return listening.getLocalPort();
  }

  void delayRequests(long millis) {
    delayMillis = millis;
  }

  /** Sends these bytes to the latest client, as if the server had. */
  void push(byte[] message) throws IOException {
    sockets.get(sockets.size() - 2).getOutputStream().write(message);
  }

  /** Makes the server go away in the middle of the next request. */
  void closeOnNextRequest() {
    cutOnRequest = true;
  }

  @Override
  public void close() throws IOException {
    listening.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private Void accept() throws IOException {
    while (true) {
      Socket client = listening.accept();
      Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
      sockets.addAll(List.of(client, server));
      inBackground(() -> copy(client, server, true));
      inBackground(() -> copy(server, client, false));
    }
  }

  private Void copy(Socket from, Socket to, boolean requests) throws Exception {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] bytes = new byte[65536];
      for (int count; (count = from.getInputStream().read(bytes)) >= 0; ) {
        if (requests && cutOnRequest) {
          close();
        }
        Thread.sleep(requests ? delayMillis : 0);
        to.getOutputStream().write(bytes, 0, count);
      }
    }
    return null;
  }

  /** Each of these tasks ends by failing, when its socket is closed. */
  private static void inBackground(Callable<Void> task) {
    Thread thread = new Thread(new FutureTask<>(task), "relay");
    thread.setDaemon(true);
    thread.start();
  }
}
