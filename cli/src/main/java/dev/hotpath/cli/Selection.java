package dev.hotpath.cli;

import dev.hotpath.internal.present.command.ReportRequest;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The endpoint's parameters that pick rows and figures, as options. */
final class Selection {

  @Option(names = "--filter", paramLabel = "TEXT", description = "Only rows whose name holds this.")
  private @Nullable String filter;

  @Option(names = "--category", paramLabel = "NAME", description = "Only rows of this category.")
  private @Nullable String category;

  @Option(names = "--percentiles", paramLabel = "LIST", description = "Such as 50,99.9.")
  private @Nullable String percentiles;

  @Mixin private final SpanOptions span = new SpanOptions();

  /** Returns a new map of the parameters, with null for those that were not given. */
  Map<String, @Nullable String> parameters() {
    Map<String, @Nullable String> parameters = span.parameters();
    parameters.put("filter", filter);
    parameters.put("category", category);
    parameters.put("percentiles", percentiles);

    return parameters;
  }

  ReportRequest request() {
    return ReportRequest.parse(parameters(), null, StandardCharsets.UTF_8);
  }
}
