package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.hook.Wrappers;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpRequest;
import org.springframework.web.client.RestClient.RequestHeadersSpec.ConvertibleClientHttpResponse;

/**
 * A response that the application closes itself. Its call lasts until the response is closed or
 * fully read, on any thread. This object itself is closed when {@code exchange} returns.
 */
final class OpenResponse implements AutoCloseable {

  private final HttpCalls calls;
  private final Object lock = new Object();
  private @Nullable HttpRequest request;
  private @Nullable Body body;
  private @Nullable OutgoingCall call;
  private @Nullable Throwable failure;
  private boolean ended;

  OpenResponse(HttpCalls calls) {
    this.calls = calls;
  }

  ConvertibleClientHttpResponse watch(HttpRequest sent, ConvertibleClientHttpResponse response) {
    request = sent;
    calls.openResponses.put(sent, this);
    return Wrappers.ofInterface(
        ConvertibleClientHttpResponse.class,
        response,
        (method, arguments) -> forward(response, method, arguments));
  }

  /** Detaches the call from its thread, or ends it if the response has already finished. */
  void continueCall(OutgoingCall open) {
    synchronized (lock) {
      if (!ended) {
        open.detach();
        call = open;
        return;
      }
    }
    end(open, failure);
  }

  @Override
  public void close() {
    if (request != null) {
      calls.openResponses.remove(request);
    }
  }

  private @Nullable Object forward(Object response, Method method, @Nullable Object[] arguments)
      throws Throwable {
    String name = method.getName();
    Object result;
    try {
      result = Wrappers.forward(response, method, arguments);
    } catch (Throwable thrown) {
      end(thrown);
      throw thrown;
    }
    if (result instanceof InputStream stream && name.equals("getBody")) {
      if (body == null || !body.reads(stream)) {
        body = new Body(stream);
      }
      return body;
    }
    if (name.equals("close") || name.equals("bodyTo") || name.equals("createException")) {
      end(null);
    }
    return result;
  }

  private void end(@Nullable Throwable cause) {
    OutgoingCall open;
    synchronized (lock) {
      if (ended) {
        return;
      }
      ended = true;
      failure = cause;
      open = call;
    }
    if (open != null) {
      end(open, cause);
    }
  }

  private static void end(OutgoingCall call, @Nullable Throwable cause) {
    if (cause != null) {
      call.fail(cause);
    }
    call.end();
  }

  private final class Body extends FilterInputStream {

    Body(InputStream stream) {
      super(stream);
    }

    boolean reads(InputStream stream) {
      return in == stream;
    }

    @Override
    public int read() throws IOException {
      try {
        return endIfLast(in.read());
      } catch (IOException thrown) {
        end(thrown);
        throw thrown;
      }
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      try {
        return endIfLast(in.read(bytes, offset, length));
      } catch (IOException thrown) {
        end(thrown);
        throw thrown;
      }
    }

    @Override
    public void close() throws IOException {
      try {
        in.close();
      } finally {
        end(null);
      }
    }

    private int endIfLast(int read) {
      if (read < 0) {
        end(null);
      }
      return read;
    }
  }
}
