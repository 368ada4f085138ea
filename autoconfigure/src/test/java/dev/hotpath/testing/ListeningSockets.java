package dev.hotpath.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The TCP addresses that this JVM listens on, as Linux lists them. */
public final class ListeningSockets {

  private static final File DESCRIPTORS = new File("/proc/self/fd");
  private static final String LISTENING = "0A";

  private ListeningSockets() {}

  /** Checks nothing on a system without {@code /proc}. */
  public static void assertOnLoopbackOnly(int atLeast) {
    if (!DESCRIPTORS.exists()) {
      return;
    }
    try {
      assertThat(addresses())
          .hasSizeGreaterThanOrEqualTo(atLeast)
          .allMatch(InetAddress::isLoopbackAddress, "is loopback");
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static List<InetAddress> addresses() throws IOException {
    Set<String> own = openFiles();
    List<InetAddress> addresses = new ArrayList<>();
    for (Path table : List.of(Path.of("/proc/net/tcp"), Path.of("/proc/net/tcp6"))) {
      for (String line : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        String[] columns = line.strip().split("\\s+", -1);
        if (columns[3].equals(LISTENING) && own.contains("socket:[" + columns[9] + "]")) {
          addresses.add(parse(columns[1].substring(0, columns[1].indexOf(':'))));
        }
      }
    }
    return addresses;
  }

  private static Set<String> openFiles() {
    Set<String> files = new HashSet<>();
    for (File descriptor : DESCRIPTORS.listFiles()) {
      try {
        files.add(Files.readSymbolicLink(descriptor.toPath()).toString());
      } catch (IOException closed) {
        // It has been closed since it was listed.
      }
    }
    return files;
  }

  /** The kernel prints an address as 32-bit words in the machine's byte order. */
  private static InetAddress parse(String hex) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(hex.length() / 2).order(ByteOrder.nativeOrder());
    for (int i = 0; i < hex.length(); i += 8) {
      bytes.putInt(Integer.parseUnsignedInt(hex, i, i + 8, 16));
    }
    return InetAddress.getByAddress(bytes.array());
  }
}
