package dev.hotpath.cli.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Connects to a Unix domain socket, however long its path is. */
final class UnixSockets {

  /** The JDK's limit on Linux, where the prefix /proc/PID/root can make a path too long. */
  private static final int LONGEST_ADDRESS = 106;

  private UnixSockets() {}

  static SocketChannel connect(Path socket) throws IOException {
    if (socket.toString().getBytes(UTF_8).length <= LONGEST_ADDRESS) {
      return SocketChannel.open(UnixDomainSocketAddress.of(socket));
    }
    // This process's own java.io.tmpdir may be just as long.
    Path folder = Files.createTempDirectory(Path.of("/tmp"), "hotpath-");
    Path link = folder.resolve("link");
    try {
      return SocketChannel.open(UnixDomainSocketAddress.of(Files.createSymbolicLink(link, socket)));
    } finally {
      Files.deleteIfExists(link);
      Files.delete(folder);
    }
  }
}
