package dev.hotpath.internal.report.claim;

import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Presentation;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Section;
import dev.hotpath.internal.report.Snapshot;
import dev.hotpath.internal.report.cause.Cause;
import dev.hotpath.internal.report.cause.Causes;
import dev.hotpath.internal.report.cause.Cost;
import dev.hotpath.internal.report.sampling.RootProfile;
import dev.hotpath.internal.report.sampling.Starvation;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import dev.hotpath.internal.report.stack.Activity;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the rules read: a snapshot, with the costs of its roots and their causes worked out. */
public final class Evidence {
  public static final long MILLISECOND = 1_000_000;

  private final Presentation presentation;
  private final Function<String, @Nullable String> knownRemedies;
  private final Map<RootProfile, List<Cost>> costs = new LinkedHashMap<>();
  private final Map<String, List<Cost>> byTarget = new HashMap<>();
  private final List<Cause> causes;
  private final Prominence prominence;
  private final Starvation starvation;

  /**
   * @param knownRemedies gives the remedy for time under a library's method, if it has one
   */
  public Evidence(Presentation measured, Function<String, @Nullable String> knownRemedies) {
    this.starvation = new Starvation(measured);
    this.presentation = starvation.withoutWaits();
    this.knownRemedies = knownRemedies;
    for (RootProfile root : RootProfile.allOf(presentation).values()) {
      if (!root.id().equals(RoutesSection.START_UP)) {
        costs.put(root, root.paths().stream().map(path -> new Cost(root, path)).toList());
      }
    }
    costs(cost -> cost.path().isTimed())
        .forEach(
            cost ->
                byTarget.computeIfAbsent(cost.path().target(), id -> new ArrayList<>()).add(cost));
    this.causes = Causes.of(costs(Evidence::needsCause));
    this.prominence = new Prominence(costs, snapshot().header().spanNs());
  }

  public Snapshot snapshot() {
    return presentation.snapshot();
  }

  public List<Row> rows(Section section) {
    return snapshot().rows(section);
  }

  /** Start-up is left out, since its costs are paid only once. */
  public Collection<RootProfile> roots() {
    return costs.keySet();
  }

  public @Nullable RootProfile root(String id) {
    return id.equals(RoutesSection.START_UP) ? null : RootProfile.allOf(presentation).get(id);
  }

  public List<Cost> costsOf(RootProfile root) {
    return costs.getOrDefault(root, List.of());
  }

  public List<Cost> costs(Predicate<Cost> wanted) {
    return costs.values().stream().flatMap(List::stream).filter(wanted).toList();
  }

  /** The costs of the timed calls of one row. */
  public List<Cost> callsTo(String id) {
    return byTarget.getOrDefault(id, List.of());
  }

  /** The same in one root. Where nothing tells its calls apart, that is all of their activity. */
  public List<Cost> callsTo(String id, RootProfile root) {
    List<Cost> own = callsTo(id).stream().filter(cost -> cost.root() == root).toList();
    return !own.isEmpty()
        ? own
        : callsTo("").stream()
            .filter(cost -> cost.root() == root && cost.activity().equals(activityOf(id)))
            .toList();
  }

  /** The causes of all costs but those of locks and the collector. */
  public List<Cause> causes() {
    return causes;
  }

  /** The waits for a processor. All other times here are without them. */
  public Starvation starvation() {
    return starvation;
  }

  public Prominence prominence() {
    return prominence;
  }

  public @Nullable String knownRemedy(String method) {
    return knownRemedies.apply(method);
  }

  /** The links from an outgoing call's row to the roots that made it, the largest first. */
  public List<Row> rootsCalling(Row outgoing) {
    return outgoing.get(Fields.CALLERS, List.of()).stream()
        .filter(link -> Sections.ROUTES.name().equals(link.get(Fields.SECTION)))
        .filter(link -> root(link.require(Fields.ID)) != null)
        .sorted(Comparator.comparing((Row link) -> link.get(Fields.TOTAL, 0L)).reversed())
        .toList();
  }

  private Activity activityOf(String id) {
    for (OutgoingSection section : List.of(Sections.HTTP, Sections.OUTGOING)) {
      for (Row row : rows(section)) {
        if (row.require(Fields.ID).equals(id)) {
          return section.activityOf(row);
        }
      }
    }
    return Activity.SQL;
  }

  private static boolean needsCause(Cost cost) {
    return !cost.path().isWarmUp()
        && !Set.of(Activity.UNKNOWN, Activity.GC, Activity.LOCK_WAIT).contains(cost.activity());
  }
}
