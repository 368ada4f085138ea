package dev.hotpath.internal.present.format;

import dev.hotpath.internal.present.table.Printable;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.SampleNodes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Tells a root that has no samples, which gives empty stacks, from one that does not exist. */
public final class RootCheck {

  private static final int MOST_LISTED = 30;

  private RootCheck() {}

  /** Throws a {@link NotFoundException} that lists the roots, unless this is one of them. */
  static void require(String root, Snapshot snapshot) {
    Set<String> ids = new HashSet<>();
    snapshot.rows(Sections.ROUTES).forEach(row -> ids.add(row.require(Fields.ID)));
    snapshot.rows(Sections.STACKS).forEach(row -> ids.add(row.get(SampleNodes.NAME, "")));
    snapshot.rows(Sections.SAMPLES).forEach(row -> ids.add(row.get(SampleNodes.NAME, "")));
    Presentation presentation = new Presentation(snapshot);
    List<String> names = ids.stream().map(presentation::nameOf).sorted().toList();
    if (!ids.contains(root) && !names.contains(root)) {
      throw new NotFoundException(
          "There is no root " + Printable.quoted(root) + ". " + remedy(names));
    }
  }

  /** Lists the roots that there are, which must be in order. */
  public static String remedy(List<String> names) {
    if (names.isEmpty()) {
      return "No root has ended in this period. Send some requests first.";
    }
    int more = names.size() - MOST_LISTED;
    return names.stream()
        .limit(MOST_LISTED)
        .map(Printable::quoted)
        .collect(
            Collectors.joining(
                ", ",
                "Use one of: ",
                more > 0 ? ", or " + more + " more that routes lists." : "."));
  }
}
