package dev.hotpath.internal.present.snapshot.compare;

import dev.hotpath.internal.present.table.FindingsText;
import dev.hotpath.internal.present.table.HumanFormat;
import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.ReportHeader;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.section.Sections;
import java.time.temporal.ChronoUnit;

/** The changes for people. */
final class ChangesText {

  private static final int LONGEST_SUBJECT = 300;

  private final StringBuilder text = new StringBuilder();

  private ChangesText() {}

  static String of(Changes changes) {
    ChangesText out = new ChangesText();
    out.line("Before: " + describe(changes.before));
    out.line("After:  " + describe(changes.after));
    changes.changed.forEach(out::write);
    out.line("");
    out.line(outcome(changes));
    if (!changes.isWarm() && changes.judged > 0) {
      out.line(
          "A side is too short to leave out its warm-up, so only large changes and those of the code are listed.");
    }
    return out.text.toString();
  }

  private void line(String line) {
    text.append(Printable.of(line)).append('\n');
  }

  private static String describe(Changes.Part part) {
    ReportHeader header = part.snapshot().header();
    return "%s, %d calls between %s and %s"
        .formatted(
            part.name(),
            part.calls(),
            header.startedAt().truncatedTo(ChronoUnit.SECONDS),
            header.endedAt().truncatedTo(ChronoUnit.SECONDS));
  }

  private void write(Changes.ChangedRoot root) {
    line("");
    line(
        "%s is %s: its %s went from %s to %s (%d and %d calls)."
            .formatted(
                root.name(),
                root.isSlower() ? "slower" : "faster",
                root.time().metric(),
                time(root.time().base()),
                time(root.time().head()),
                root.callsBefore(),
                root.callsAfter()));
    for (Reason reason : root.reasons()) {
      String subject = reason.subject();
      line(
          "  - "
              + describe(reason)
              + ": "
              + (subject.length() > LONGEST_SUBJECT
                  ? subject.substring(0, LONGEST_SUBJECT) + "..."
                  : subject));
      reason.callPath().forEach(location -> line("      at " + location));
    }
    if (root.reasons().isEmpty()) {
      line("  - No statement, call or sampled method accounts for a tenth of it.");
    }
    for (FindingChange change : root.findings()) {
      line(
          "  - Finding "
              + (root.isSlower() ? "that is new: " : "that is gone: ")
              + FindingsText.message(change.finding()));
      FindingsText.location(change.finding()).ifPresent(location -> line("      " + location));
    }
  }

  private static String describe(Reason reason) {
    Section section = reason.section();
    String what =
        section == null || section.equals(Sections.FUNCTIONS)
            ? "method"
            : section.equals(Sections.SQL) ? "statement" : "outgoing call";
    String amount =
        (reason.addedNs() > 0 ? "+" : "-") + time(Math.abs(reason.addedNs())) + " a call, ";
    String was = count(reason.before().calls());
    String is = count(reason.after().calls());
    return amount
        + switch (reason.kind()) {
          case "new" ->
              section == null
                  ? "in a method that no earlier sample has"
                  : "a new %s (runs a call: %s)".formatted(what, is);
          case "gone" ->
              section == null
                  ? "in a method that no later sample has"
                  : "no more runs of the %s, which had %s".formatted(what, was);
          case "count" -> "%s runs of the %s instead of %s".formatted(is, what, was);
          default ->
              "%s in the %s instead of %s"
                  .formatted(time(reason.after().ns()), what, time(reason.before().ns()));
        };
  }

  private static String outcome(Changes changes) {
    long slower = changes.changed.stream().filter(Changes.ChangedRoot::isSlower).count();
    String verdict =
        changes.judged == 0
            ? "No root could be judged."
            : changes.changed.isEmpty()
                ? "No change. Roots compared: %d.".formatted(changes.judged)
                : "Roots compared: %d. Slower: %d. Faster: %d."
                    .formatted(changes.judged, slower, changes.changed.size() - slower);
    return changes.tooFew == 0
        ? verdict
        : verdict
            + " Roots with fewer than %d calls on a side: %d."
                .formatted(changes.rules.minCalls(), changes.tooFew);
  }

  private static String count(double calls) {
    return HumanFormat.decimal(calls).replaceFirst("\\.00$", "");
  }

  private static String time(double nanos) {
    return HumanFormat.time(Math.round(nanos));
  }
}
