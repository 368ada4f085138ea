package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.format.JsonWriter;
import dev.hotpath.internal.report.Kind;
import dev.hotpath.internal.report.Row;

/** Writes a comparison as JSON. */
final class ComparisonJson {

  private ComparisonJson() {}

  static String write(Comparison comparison) {
    return JsonWriter.toString(
        Row.builder()
            .put("regression", comparison.hasRegression())
            .put("thresholdPercent", comparison.rules().thresholdPercent())
            .put("minCalls", comparison.rules().minCalls())
            .put("findings", comparison.findings().stream().map(ComparisonJson::finding).toList())
            .put("rows", comparison.pairs().stream().map(pair -> row(pair, comparison)).toList())
            .build());
  }

  private static Row finding(FindingChange change) {
    return change.finding().toBuilder()
        .put("baseLostNs", change.baseLostNs())
        .put("headLostNs", change.headLostNs())
        .put("status", change.status().key())
        .put("predictedGainNs", change.predictedNs())
        .put("measuredGainNs", change.measuredNs())
        .build();
  }

  private static Row row(Comparison.Pair pair, Comparison comparison) {
    Row calls =
        Row.builder()
            .put("base", pair.baseCalls())
            .put("head", pair.headCalls())
            .put("changePercent", pair.callsPercent())
            .build();
    return Row.builder()
        .put("section", pair.section().name())
        .put("id", pair.id())
        .put("name", pair.name())
        .put("verdict", comparison.verdictOn(pair).key())
        .put("calls", calls)
        .put("changes", pair.changes().stream().map(change -> change(change, comparison)).toList())
        .build();
  }

  private static Row change(Change change, Comparison comparison) {
    String unit = change.kind() == Kind.NANOS ? "Ns" : change.kind() == Kind.BYTES ? "Bytes" : "";
    return Row.builder()
        .put("metric", change.metric())
        .put("base" + unit, figure(change.base(), change.kind()))
        .put("head" + unit, figure(change.head(), change.kind()))
        .put("changePercent", change.percent())
        .put("verdict", comparison.verdictOn(change).key())
        .build();
  }

  private static Number figure(double value, Kind kind) {
    if (kind == Kind.DECIMAL) {
      return value;
    }
    return Math.round(value);
  }
}
