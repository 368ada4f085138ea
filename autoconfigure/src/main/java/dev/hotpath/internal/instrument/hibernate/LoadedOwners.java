package dev.hotpath.internal.instrument.hibernate;

import dev.hotpath.internal.instrument.hibernate.QueryMethods.QueryMethod;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Where the entities of one type came from in one call of a root. That decides how their
 * associations are best fetched.
 */
final class LoadedOwners {

  private long results;
  private long others;
  private boolean paged;
  private boolean joined;
  private boolean severalQueries;
  private @Nullable QueryMethod method;

  /** Returns whether the entities are what that query itself selects. */
  boolean addSource(RunningQuery query, EntityPersister type) {
    paged |= query.isPage();
    QueryMethod source = query.methodThatSelects(type);
    if (source != null) {
      joined |= query.hasMoreRowsThanResults();
      severalQueries |= method != null && !method.equals(source);
      method = source;
    }
    return source != null;
  }

  void count(boolean result) {
    if (result) {
      results++;
    } else {
      others++;
    }
  }

  /** The list has an entry for each subclass of the association's owner. */
  static Row.Builder describe(List<LoadedOwners> all, Row.Builder association) {
    long results = all.stream().mapToLong(owners -> owners.results).sum();
    long others = all.stream().mapToLong(owners -> owners.others).sum();
    List<QueryMethod> methods =
        all.stream().flatMap(owners -> Stream.ofNullable(owners.method)).distinct().toList();
    if (methods.size() == 1
        && !methods.get(0).name().isEmpty()
        && all.stream().noneMatch(owners -> owners.severalQueries)) {
      association
          .put(RepeatFields.QUERY, methods.get(0).name())
          .put(RepeatFields.REPOSITORY, methods.get(0).inRepository());
    }
    return association
        .put(RepeatFields.PAGED, all.stream().anyMatch(owners -> owners.paged))
        .put(RepeatFields.JOINED, all.stream().anyMatch(owners -> owners.joined))
        .put(RepeatFields.INDIRECT, 4 * others >= results);
  }
}
