package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.httppool.HttpPools;
import dev.hotpath.internal.instrument.repeat.CallDetails;
import dev.hotpath.internal.instrument.repeat.ValueHash;
import dev.hotpath.internal.instrument.root.OutgoingCall;
import dev.hotpath.internal.instrument.root.OutgoingKind;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.record.row.Operation;
import dev.hotpath.internal.record.row.Operations;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpRequest;

/** The rows of the {@code http} section. */
public final class HttpCalls {

  static final OutgoingKind KIND =
      new OutgoingKind(
          Activity.HTTP,
          Sections.HTTP.callsField(),
          Sections.HTTP.nanosField(),
          "Ask for all the items in one call, or cache the answers if they may be out of"
              + " date.");

  final Recorder recorder;
  final HttpPools pools;

  /** The responses that will stay open, for as long as their {@code exchange} runs. */
  final Map<HttpRequest, OpenResponse> openResponses = new ConcurrentHashMap<>();

  private final Operations rows;

  public HttpCalls(Recorder recorder) {
    this.recorder = recorder;
    this.pools = new HttpPools(recorder);
    this.rows = recorder.addSection(Sections.HTTP, List.of());
  }

  /** A status from 400 up makes the call an error. */
  static void answered(OutgoingCall call, int status) {
    if (status >= 400) {
      call.fail("HTTP " + status);
    }
  }

  /**
   * A read is the same as another if its URL and its headers are. One with a body is like no other.
   *
   * @param headers passes each header to its argument
   */
  static void describe(
      OutgoingCall call,
      String method,
      URI uri,
      Consumer<BiConsumer<String, List<String>>> headers) {
    if (!call.hasRoot() || !(method.equals("GET") || method.equals("HEAD"))) {
      return;
    }
    long[] hash = {ValueHash.join(ValueHash.ofText(method), ValueHash.ofText(uri.toString()))};
    headers.accept(
        (name, values) -> {
          if (name.equalsIgnoreCase("Content-Type")) {
            hash[0] = ValueHash.UNSEEN;
          } else if (!isForTracing(name)) {
            hash[0] = ValueHash.join(hash[0], ValueHash.ofText(name));
            values.forEach(value -> hash[0] = ValueHash.join(hash[0], ValueHash.ofText(value)));
          }
        });
    call.describe(CallDetails.ofRead(hash[0]));
  }

  /** These differ in every call, and do not change its answer. */
  private static boolean isForTracing(String header) {
    return header.equalsIgnoreCase("traceparent")
        || header.equalsIgnoreCase("b3")
        || header.regionMatches(true, 0, "X-B3-", 0, 5);
  }

  Operation row(String method, URI uri, @Nullable String template) {
    return recorder.unattributed(() -> rows.named(CallNames.of(method, uri, template)));
  }
}
