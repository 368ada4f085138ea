package dev.hotpath.internal.instrument.http;

import dev.hotpath.internal.record.Operation;
import dev.hotpath.internal.record.Operations;
import dev.hotpath.internal.record.Recorder;
import dev.hotpath.internal.report.Sections;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of the {@code http} section. */
public final class HttpCalls {

  final Recorder recorder;
  private final Operations rows;

  public HttpCalls(Recorder recorder) {
    this.recorder = recorder;
    this.rows = recorder.addSection(Sections.HTTP, List.of());
  }

  Operation row(String method, URI uri, @Nullable String template) {
    return recorder.unattributed(() -> rows.named(CallNames.of(method, uri, template)));
  }
}
