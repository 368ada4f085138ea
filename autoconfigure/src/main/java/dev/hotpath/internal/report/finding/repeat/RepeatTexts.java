package dev.hotpath.internal.report.finding.repeat;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.claim.Phrases;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.ArrayList;
import java.util.List;

/** What findings and warnings say of repeated calls. The first stored row is the costliest. */
public final class RepeatTexts {

  public static final String FOR_SEQUENCE =
      "Take many keys with each call: set allocationSize = 50 in the @SequenceGenerator, and make"
          + " the sequence increment by the same number. The keys then have gaps, and do not show"
          + " the order of inserts.";

  private static final String FOR_SAME_READ =
      "Read it once, and pass the result on. Later code then no longer sees what others have"
          + " changed meanwhile, so leave it as it is if it polls for a change.";

  private RepeatTexts() {}

  public static String remedy(FindingKind kind, List<Row> stored) {
    if (kind == FindingKind.REPEATED_CALL) {
      return FOR_SAME_READ;
    }
    if (kind == FindingKind.UNBATCHED_WRITES) {
      return WriteTexts.remedy(stored);
    }
    String remedy =
        AssociationTexts.loadedBy(stored.get(0)).isEmpty()
            ? stored.get(0).get(FindingsSection.REMEDY, "Ask for all the items in one call.")
            : AssociationTexts.remedy(AssociationTexts.loadedBy(stored));
    return stored.stream().anyMatch(row -> Repeats.kindOf(row) == FindingKind.REPEATED_CALL)
        ? remedy + " Read what is the same for every element once, before the loop."
        : remedy;
  }

  static String message(List<Repeats> site, List<Row> stored, int otherSites) {
    Repeats first = site.get(0);
    boolean sameRead = first.kind() == FindingKind.REPEATED_CALL;
    long requests = Math.max(1, first.stored.get(FindingsSection.REQUESTS, 0L));
    // The same read is counted over all its lines, since each of them may make it only once.
    double perRequest =
        sameRead ? (double) first.stored.get(Fields.CALLS, 0L) / requests : first.perRequest;
    List<Row> associations = sameRead ? List.of() : AssociationTexts.loadedBy(first.stored);
    StringBuilder message = new StringBuilder(first.root.name());
    if (!associations.isEmpty()) {
      message.append(" loads %s one by one. It".formatted(AssociationTexts.describe(associations)));
    }
    message.append(
        " ran %s about %s times in %s."
            .formatted(
                Phrases.quote(first.callee()),
                Math.round(perRequest),
                requests == 1 ? "one call" : "each of " + requests + " calls"));
    if (sameRead) {
      long again = Math.round(perRequest * first.goneShare());
      message.append(
          " It had already read the same values in %s of them, with no write between."
              .formatted(again == 1 ? "one" : again));
    }
    if (first.kind() == FindingKind.UNBATCHED_WRITES) {
      message.append(WriteTexts.reasons(stored));
    }
    long more = Math.round(site.stream().skip(1).mapToDouble(each -> each.perRequest).sum());
    if (more > 0) {
      message.append(" About %s other calls are repeated with it.".formatted(more));
    }
    if (otherSites > 0) {
      message.append(
          " It is also repeated in %s."
              .formatted(otherSites == 1 ? "one other place" : otherSites + " other places"));
    }
    List<String> others =
        new ArrayList<>(AssociationTexts.names(AssociationTexts.loadedBy(stored)));
    others.removeAll(AssociationTexts.names(associations));
    if (!others.isEmpty() && !sameRead) {
      message.append(" It also loads %s one by one.".formatted(Phrases.list(others)));
    }
    return message.toString();
  }
}
