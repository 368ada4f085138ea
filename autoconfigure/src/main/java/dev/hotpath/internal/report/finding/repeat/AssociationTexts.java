package dev.hotpath.internal.report.finding.repeat;

import static dev.hotpath.internal.report.database.RepeatFields.ASSOCIATION;
import static dev.hotpath.internal.report.database.RepeatFields.ASSOCIATIONS;
import static dev.hotpath.internal.report.database.RepeatFields.BY_UNIQUE_KEY;
import static dev.hotpath.internal.report.database.RepeatFields.COLLECTION;
import static dev.hotpath.internal.report.database.RepeatFields.EAGER;
import static dev.hotpath.internal.report.database.RepeatFields.ENTITY;
import static dev.hotpath.internal.report.database.RepeatFields.INDIRECT;
import static dev.hotpath.internal.report.database.RepeatFields.JOINED;
import static dev.hotpath.internal.report.database.RepeatFields.PAGED;
import static dev.hotpath.internal.report.database.RepeatFields.QUERY;
import static dev.hotpath.internal.report.database.RepeatFields.REPOSITORY;

import dev.hotpath.internal.report.Field;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.Sums;
import dev.hotpath.internal.report.claim.Phrases;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Names the associations that a statement loads, and chooses the one remedy that fits them. */
final class AssociationTexts {

  private static final int MOST_JOINS = 4;

  private AssociationTexts() {}

  /**
   * The associations behind a stored row, or none if most of its calls were the application's own.
   * There are several if they have the same target.
   */
  static List<Row> loadedBy(Row stored) {
    List<Row> all = stored.get(ASSOCIATIONS, List.of());
    Map<String, Long> calls = new HashMap<>();
    all.forEach(row -> calls.merge(row.get(ASSOCIATION, ""), row.get(Fields.CALLS, 0L), Sums::add));
    ToDoubleFunction<Row> share =
        row ->
            (double) calls.getOrDefault(row.get(ASSOCIATION, ""), 0L)
                / Math.max(1, stored.get(Fields.CALLS, 0L));
    return all.stream().noneMatch(row -> share.applyAsDouble(row) >= 0.5)
        ? List.of()
        : all.stream()
            .filter(row -> share.applyAsDouble(row) >= 0.2)
            .sorted(
                Comparator.comparingDouble(share)
                    .reversed()
                    .thenComparing(row -> row.get(ASSOCIATION, "")))
            .toList();
  }

  static List<Row> loadedBy(List<Row> stored) {
    return stored.stream().flatMap(row -> loadedBy(row).stream()).toList();
  }

  static List<String> names(List<Row> associations) {
    return associations.stream().map(row -> row.get(ASSOCIATION, "")).distinct().toList();
  }

  /** The field {@code associations} of a finding. */
  static @Nullable List<Row> toField(List<Row> associations) {
    return associations.isEmpty()
        ? null
        : associations.stream()
            .map(
                row ->
                    Row.builder()
                        .put(Fields.NAME, row.get(ASSOCIATION))
                        .put("fetch", fetchOf(row))
                        .build())
            .distinct()
            .toList();
  }

  /** Such as {@code the lazy collection Owner.pets}. They are those of one statement. */
  static String describe(List<Row> associations) {
    Row first = associations.get(0);
    List<String> names =
        names(associations.stream().filter(row -> fetchOf(row).equals(fetchOf(first))).toList());
    if (names.size() > 1) {
      return "%s, through one or more of the %s associations %s,"
          .formatted(first.get(ENTITY, ""), fetchOf(first), Phrases.list(names));
    }
    return "the %s %s %s"
        .formatted(
            fetchOf(first),
            first.get(COLLECTION, false) ? "collection" : "association",
            names.get(0));
  }

  static String remedy(List<Row> associations) {
    List<Row> unbatchable = only(associations, BY_UNIQUE_KEY);
    if (associations.get(0).get(BY_UNIQUE_KEY, false)) {
      return join(unbatchable)
          + " Hibernate can neither batch it nor load it lazily, because it is not found by its"
          + " target's id.";
    }
    List<Row> rest = associations.stream().filter(row -> !unbatchable.contains(row)).toList();
    List<Row> collections = only(rest, COLLECTION);
    boolean eager = only(rest, EAGER).size() == rest.size();
    boolean direct = only(rest, INDIRECT).isEmpty();
    boolean whole = direct && only(rest, PAGED).isEmpty();
    String remedy;
    if (eager && whole && collections.size() == rest.size()) {
      remedy =
          "Put @Fetch(FetchMode.SUBSELECT) on %s, so that one more statement loads it for all of a query's results. That statement repeats the query's conditions, so use @BatchSize instead if the entity is paged elsewhere."
              .formatted(and(names(rest)));
    } else if (direct
        && queryOf(rest) != null
        && (collections.isEmpty()
            ? names(rest).size() <= MOST_JOINS
            : whole && names(rest).size() == 1 && only(rest, JOINED).isEmpty())) {
      remedy =
          join(rest)
              + (collections.isEmpty()
                  ? ""
                  : " The query then has a row for each element, so do not page it.");
    } else {
      remedy = batchSize(rest, collections);
    }
    return eager
        ? remedy
            + " If nothing reads it here, make it lazy instead. Reading it outside a session then fails."
        : remedy;
  }

  private static String batchSize(List<Row> all, List<Row> collections) {
    List<String> places = new ArrayList<>(names(collections));
    all.stream()
        .filter(row -> !row.get(COLLECTION, false))
        .map(row -> "the class " + row.get(ENTITY, ""))
        .distinct()
        .forEach(places::add);
    return "Put @BatchSize(size = 100) on %s, so that one statement loads up to 100 at a time%s. It may then load some that are never read."
        .formatted(
            and(places),
            only(collections, PAGED).isEmpty() ? "" : " and the database still cuts the page");
  }

  /** The type LOAD keeps the other eager associations eager. */
  private static String join(List<Row> associations) {
    List<String> paths =
        names(associations).stream().map(name -> name.substring(name.indexOf('.') + 1)).toList();
    String query = queryOf(associations);
    if (query == null || !associations.get(0).get(REPOSITORY, false)) {
      return "Add a left join fetch of %s to %s. Every caller of that query then loads it."
          .formatted(
              and(names(associations)),
              query == null ? "each query that loads its owners" : "the query in " + query);
    }
    String quoted = paths.stream().collect(Collectors.joining("\", \"", "\"", "\""));
    return "Put @EntityGraph(attributePaths = %s, type = EntityGraphType.LOAD) on %s, and declare that method if it is inherited. Every caller of it then loads %s."
        .formatted(
            paths.size() == 1 ? quoted : "{" + quoted + "}", query, and(names(associations)));
  }

  /** The one query that loaded all the owners, if there is one. */
  private static @Nullable String queryOf(List<Row> associations) {
    String query = associations.get(0).get(QUERY);
    return associations.stream().allMatch(row -> Objects.equals(row.get(QUERY), query))
        ? query
        : null;
  }

  /** A remedy must name them all. */
  static String and(List<String> names) {
    int last = names.size() - 1;
    return last == 0
        ? names.get(0)
        : String.join(", ", names.subList(0, last)) + " and " + names.get(last);
  }

  private static List<Row> only(List<Row> associations, Field<Boolean> flag) {
    return associations.stream().filter(row -> row.get(flag, false)).toList();
  }

  private static String fetchOf(Row association) {
    return association.get(EAGER, false) ? "eager" : "lazy";
  }
}
