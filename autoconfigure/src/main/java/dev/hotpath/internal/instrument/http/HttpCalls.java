package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.instrument.httppool.HttpPools;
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

  Operation row(String method, URI uri, @Nullable String template) {
    return recorder.unattributed(() -> rows.named(CallNames.of(method, uri, template)));
  }
}
