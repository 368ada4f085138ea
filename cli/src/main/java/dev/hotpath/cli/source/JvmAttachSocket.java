package dev.hotpath.cli.source;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hotpath.internal.present.error.CommandException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;

/**
 * Asks a JVM through the attach socket that it has already opened, as one with -Xrs does when it
 * starts. The JDK's API would send SIGQUIT if the socket's file were gone, which ends such a JVM.
 */
final class JvmAttachSocket {

  /** The protocol's version, the command and three empty arguments. */
  private static final String PROPERTIES = String.join("\0", "1", "properties", "", "", "", "");

  private static final String SUCCESS = "0\n";

  private JvmAttachSocket() {}

  static Properties systemProperties(long pid) {
    try {
      Path socket = ProcessChecks.attachSocketOf(pid);
      // Any user can make a file of that name.
      if (!Files.getOwner(socket).equals(ProcessChecks.thisUser())) {
        throw new IOException(socket + " belongs to another user.");
      }
      try (SocketChannel channel = UnixSockets.connect(socket)) {
        Channels.newOutputStream(channel).write(PROPERTIES.getBytes(US_ASCII));
        InputStream answer = Channels.newInputStream(channel);
        if (!new String(answer.readNBytes(SUCCESS.length()), US_ASCII).equals(SUCCESS)) {
          throw new IOException("The JVM refused to list its properties.");
        }
        Properties properties = new Properties();
        properties.load(answer);
        return properties;
      }
    } catch (IOException unreachable) {
      throw new CommandException(
          "the JVM has no attach socket, and the signal that asks for one would end it. Either it"
              + " has only just begun to start, or it runs with -Xrs and its .java_pid file was"
              + " deleted. Try again, restart it, or give its URL.",
          unreachable);
    }
  }
}
