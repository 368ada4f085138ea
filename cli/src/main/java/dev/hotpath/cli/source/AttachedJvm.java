package dev.hotpath.cli.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.error.CommandException;
import dev.hotpath.internal.present.snapshot.SnapshotLimits;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The source {@code pid:1234}. It attaches to read the JVM's system properties, which name the
 * private socket of the library's {@code AttachListener}, and sends its requests there.
 */
final class AttachedJvm implements Transport {

  static final String PREFIX = "pid:";

  private static final Pattern PROPERTY = Pattern.compile("dev\\.hotpath\\.attach\\.[0-9]+");

  private final long pid;
  private final Duration timeout;
  private volatile @Nullable Path socket;

  AttachedJvm(String source, Duration timeout) {
    if (!source.matches(PREFIX + "[1-9][0-9]{0,8}")) {
      throw new CommandException("this is not a process id. Give a number, as in pid:1234.")
          .of(source);
    }
    this.pid = Long.parseLong(source.substring(PREFIX.length()));
    this.timeout = timeout;
  }

  @Override
  public Http.Answer send(
      String method, URI uri, @Nullable String json, @Nullable Credentials credentials) {
    String target = uri.toString().substring((PREFIX + pid).length());
    String request = method + " " + (json == null ? target : json);
    // Attaching has no time-out of its own once the JVM has accepted the connection.
    FutureTask<Http.Answer> answer = new FutureTask<>(() -> exchange(uri, request));
    Thread thread = new Thread(answer, "hotpath-attach");
    thread.setDaemon(true);
    thread.start();
    try {
      return answer.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException | InterruptedException late) {
      if (late instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      throw new CommandException(
          "the JVM did not answer within %d ms. Check that it responds, or raise --timeout."
              .formatted(timeout.toMillis()),
          late);
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof CommandException failure
          ? failure
          : new CommandException(
              "the connection broke (%s). Check that the application still runs."
                  .formatted(failed.getCause()),
              failed);
    } finally {
      answer.cancel(true);
    }
  }

  private Http.Answer exchange(URI uri, String request) throws IOException, InterruptedException {
    try (SocketChannel channel = connect()) {
      Channels.newOutputStream(channel).write(request.getBytes(UTF_8));
      channel.shutdownOutput();
      DataInputStream in = new DataInputStream(Channels.newInputStream(channel));
      int status = in.readInt();
      int length = in.readInt();
      if (length > SnapshotLimits.BYTES) {
        throw SnapshotLimits.tooLarge();
      }
      byte[] body = new byte[length];
      in.readFully(body);
      if (status == 405) {
        throw new CommandException(
            "the application allows only reading. " + Endpoint.HOW_TO_ALLOW_CHANGES);
      }
      boolean unknownRow = status == 404 && request.startsWith("GET /calls?");
      boolean refusedChange = status == 400 && request.startsWith("POST ");
      if (status >= 400 && !unknownRow && !refusedChange) {
        throw new CommandException("the request failed: " + new String(body, UTF_8));
      }
      return new Http.Answer(uri, status, body);
    }
  }

  private SocketChannel connect() throws IOException, InterruptedException {
    Path known = socket;
    // The socket is a new one after the context has restarted, as with DevTools.
    if (known == null || !Files.exists(known)) {
      known = findSocket();
      socket = known;
    }
    try {
      return UnixSockets.connect(known);
    } catch (IOException refused) {
      socket = null;
      throw refused;
    }
  }

  private Path findSocket() throws InterruptedException {
    while (true) {
      String[] state = stateIn(LocalJvms.systemProperties(pid)).split(":", 2);
      switch (state[0]) {
        case "socket" -> {
          // The JVM may have a /tmp of its own, as in a container or under systemd.
          for (Path path :
              new Path[] {Path.of("/proc/" + pid + "/root", state[1]), Path.of(state[1])}) {
            if (Files.exists(path)) {
              return path;
            }
          }
        }
        case "denied" ->
            throw new CommandException(
                "the application allows no access to its figures. Set"
                    + " management.endpoint.hotpath.access to read-only or unrestricted.");
        case "failed" ->
            throw new CommandException(
                "the application could not open a local socket (%s). Give it a java.io.tmpdir that it can write to."
                    .formatted(state[1]));
        default -> {}
      }
      Thread.sleep(100);
    }
  }

  /** Of several contexts in one JVM, the one that started last answers. */
  private static String stateIn(Properties properties) {
    return properties.stringPropertyNames().stream()
        .filter(PROPERTY.asMatchPredicate())
        .max(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
        .map(properties::getProperty)
        .orElseThrow(
            () ->
                new CommandException(
                    "profiling is off in this JVM, or the application is still starting. Add the"
                        + " Hotpath starter, of this command line's version, and start it with"
                        + " profiling.enabled=true."));
  }
}
