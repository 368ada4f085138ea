package dev.hotpath.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hotpath.internal.present.error.CommandException;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The MCP server's input. The SDK stops reading at a line that is no message, never answers a
 * request that comes before the handshake, and does not tell when the session is over. So this
 * passes on only what the SDK can handle, and answers the rest itself.
 */
final class McpInput extends InputStream {

  private static final int LONGEST_LINE = 1 << 20;
  private static final Duration LAST_ANSWERS = Duration.ofSeconds(30);
  private static final String BYTE_ORDER_MARK = "\uFEFF";
  private static final String INITIALIZED =
      "{\"jsonrpc\":\"2.0\",\"method\":\"notifications/initialized\"}\n";

  private final InputStream in;
  private final McpOutput out;
  private final McpJsonMapper json;
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile @Nullable Thread reader;

  private ByteArrayInputStream accepted = new ByteArrayInputStream(new byte[0]);
  private boolean initialized;
  private int requests;

  McpInput(InputStream in, McpOutput out, McpJsonMapper json) {
    this.in = new BufferedInputStream(in);
    this.out = out;
    this.json = json;
  }

  @Override
  public int read() throws IOException {
    return fill() ? accepted.read() : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return fill() ? accepted.read(bytes, offset, length) : -1;
  }

  private boolean fill() throws IOException {
    reader = Thread.currentThread();
    while (accepted.available() == 0) {
      String line = ended.getCount() == 0 ? null : readLine();
      if (line == null) {
        end();
        return false;
      }
      accepted = new ByteArrayInputStream(accept(line).getBytes(UTF_8));
    }
    return true;
  }

  /** A line that is too long is cut, and so fails as JSON. */
  private @Nullable String readLine() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    int next = in.read();
    if (next < 0) {
      return null;
    }
    for (; next >= 0 && next != '\n'; next = in.read()) {
      if (line.size() < LONGEST_LINE) {
        // The SDK would take a carriage return for the end of a line.
        line.write(next == '\r' ? ' ' : next);
      }
    }
    String text = line.toString(UTF_8);
    return text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
  }

  /** Returns the lines that the SDK gets in place of this one. */
  private String accept(String line) throws IOException {
    if (line.isBlank()) {
      return "";
    }
    JSONRPCMessage message = parse(line);
    if (!(message instanceof JSONRPCRequest request)) {
      // This server asks nothing and cannot cancel a call, so it needs no other message.
      return "";
    }
    boolean handshake = request.method().equals(McpSchema.METHOD_INITIALIZE);
    if (!initialized && !handshake) {
      if (request.method().equals(McpSchema.METHOD_PING)) {
        answer(request.id(), "result", Map.of());
      } else {
        refuse(request.id(), ErrorCodes.INVALID_REQUEST, "Send initialize before other requests.");
      }
      return "";
    }
    initialized = true;
    requests++;
    // The SDK holds back every answer until this notification, which a client may leave out.
    return line + "\n" + (handshake ? INITIALIZED : "");
  }

  private @Nullable JSONRPCMessage parse(String line) throws IOException {
    int code = ErrorCodes.PARSE_ERROR;
    try {
      json.readValue(line, Object.class);
      code = ErrorCodes.INVALID_REQUEST;
      return McpSchema.deserializeJsonRpcMessage(json, line);
    } catch (IOException | RuntimeException malformed) {
      refuse(
          null,
          code,
          "The line is not a message of the Model Context Protocol of up to 1 MiB. Let an MCP"
              + " client, such as an IDE, start this command.");
      return null;
    }
  }

  private void refuse(@Nullable Object id, int code, String message) throws IOException {
    answer(id, "error", Map.of("code", code, "message", message));
  }

  private void answer(@Nullable Object id, String field, Object value) throws IOException {
    String line =
        "{\"jsonrpc\":\"2.0\",\"id\":%s,\"%s\":%s}\n"
            .formatted(
                id == null ? "null" : json.writeValueAsString(id),
                field,
                json.writeValueAsString(value));
    out.writeLine(line.getBytes(UTF_8));
  }

  /** Once the SDK sees the end, it drops the answers that its other thread has yet to write. */
  private void end() throws InterruptedIOException {
    try {
      out.awaitAnswers(requests, LAST_ANSWERS);
      requests = 0;
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      ended.countDown();
    }
  }

  /** Returns at the end of the input, and fails if the SDK gives up reading before it. */
  void awaitEnd() throws InterruptedException {
    while (!ended.await(1, TimeUnit.SECONDS)) {
      Thread thread = reader;
      if (thread != null && !thread.isAlive() && ended.getCount() > 0) {
        throw new CommandException(
            "The connection to the MCP client broke. Let the client start this command again.");
      }
    }
  }
}
