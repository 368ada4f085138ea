package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.format.JsonWriter;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;

/** The changes as JSON. */
final class ChangesJson {

  private ChangesJson() {}

  static String of(Changes changes) {
    return JsonWriter.toString(
        Row.builder()
            .put("before", part(changes.before))
            .put("after", part(changes.after))
            .put("rootsCompared", changes.judged)
            .put("rootsWithTooFewCalls", changes.tooFew)
            .put("changes", changes.changed.stream().map(ChangesJson::root).toList())
            .build());
  }

  private static Row part(Changes.Part part) {
    return Row.builder()
        .put("name", part.name())
        .put("from", part.snapshot().header().startedAt().toString())
        .put("to", part.snapshot().header().endedAt().toString())
        .put("calls", part.calls())
        .put("warm", part.isWarm())
        .build();
  }

  private static Row root(Changes.ChangedRoot root) {
    return Row.builder()
        .put("root", root.name())
        .put("verdict", root.isSlower() ? "slower" : "faster")
        .put("metric", root.time().metric())
        .put("beforeNs", Math.round(root.time().base()))
        .put("afterNs", Math.round(root.time().head()))
        .put("beforeCalls", root.callsBefore())
        .put("afterCalls", root.callsAfter())
        .put("reasons", root.reasons().stream().map(ChangesJson::reason).toList())
        .put("findings", root.findings().stream().map(FindingChange::finding).toList())
        .build();
  }

  private static Row reason(Reason reason) {
    Section section = reason.section();
    return Row.builder()
        .put("kind", reason.kind())
        .put("section", section == null ? "stacks" : section.name())
        .put("subject", reason.subject())
        .put("location", reason.callPath().isEmpty() ? null : reason.callPath().get(0))
        .put("callPath", reason.callPath())
        .put("beforeNs", Math.round(reason.before().ns()))
        .put("afterNs", Math.round(reason.after().ns()))
        .put("beforeCalls", section == null ? null : reason.before().calls())
        .put("afterCalls", section == null ? null : reason.after().calls())
        .build();
  }
}
