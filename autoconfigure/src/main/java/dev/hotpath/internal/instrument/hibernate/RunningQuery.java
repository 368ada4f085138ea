package dev.hotpath.internal.instrument.hibernate;

import dev.hotpath.internal.instrument.hibernate.Associations.Association;
import dev.hotpath.internal.instrument.hibernate.QueryMethods.QueryMethod;
import dev.hotpath.internal.instrument.repeat.OpenQuery;
import dev.hotpath.internal.instrument.repeat.StatementShape;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.report.Fields;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.database.RepeatFields;
import dev.hotpath.internal.report.remedy.FindingKind;
import dev.hotpath.internal.report.schema.OutgoingSection;
import dev.hotpath.internal.report.section.FindingsSection;
import dev.hotpath.internal.report.section.HotspotsSection;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.internal.util.collections.Stack;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.DelegatingQueryOptions;
import org.hibernate.query.spi.Limit;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingState;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** A query whose result is open, and what Hibernate has made of its rows. */
final class RunningQuery {

  /** Results that are never closed must not pile up. */
  private static final int DEEPEST = 32;

  /** A smaller result is not looked into, since it can waste little. */
  private static final int LEAST_ROWS = 5;

  private static final int LEAST_MULTIPLIED_ROWS = 50;

  /** If this many entities have had no two collections fetched, the others have none either. */
  private static final int FIRST_ENTITIES = 32;

  private final OpenQuery query;
  private final StatementShape shape;
  private final boolean isApplications;
  private final @Nullable RunningQuery outer;
  private final int depth;

  /** The time of the queries that ran while this one was open. */
  private long innerNs;

  private @Nullable QueryMethod method;
  private String selected = "";
  private long results;
  private boolean paged;

  /**
   * @param isApplications false if Hibernate sends it in order to load one entity or collection
   */
  RunningQuery(
      OpenQuery query, StatementShape shape, boolean isApplications, @Nullable RunningQuery outer) {
    this.query = query;
    this.shape = shape;
    this.isApplications = isApplications;
    this.outer = outer == null || outer.depth == DEEPEST ? null : outer;
    this.depth = this.outer == null ? 0 : this.outer.depth + 1;
    this.paged = shape.limited();
  }

  /** The given query or, once that is closed, the nearest open one around it. */
  static @Nullable RunningQuery open(@Nullable RunningQuery inner) {
    RunningQuery running = inner;
    while (running != null && running.query.isClosed()) {
      if (running.outer != null) {
        running.outer.innerNs += running.query.resultEnd() - running.query.start();
      }
      running = running.outer;
    }
    return running;
  }

  boolean isPage() {
    return paged && query.rows() > 1;
  }

  boolean hasMoreRowsThanResults() {
    return shape.joins() > 0 && query.rows() > 1.25 * results;
  }

  /** Null unless the entities of this type are the results of a query that can fetch more. */
  @Nullable QueryMethod methodThatSelects(EntityPersister type) {
    return method != null && !method.isNative() && selected.equals(type.getRootEntityName())
        ? method
        : null;
  }

  /** Hears of its first entity. Returns a stored row of {@code findings} if it wasted its rows. */
  @Nullable Row entitiesLoaded(
      PostLoadEvent event, Associations mapping, RootCall root, QueryMethods methods) {
    if (query.rows() < (isApplications ? LEAST_ROWS : LEAST_MULTIPLIED_ROWS)
        || query.resultEnd() == query.start()
        || method != null) {
      return null;
    }
    PersistenceContext session = event.getSession().getPersistenceContextInternal();
    // Entities from a cache have events of their own, and belong to no statement.
    if (!(ReflectionUtils.getField(mapping.states, session.getLoadContexts())
            instanceof Stack<?> states)
        || !(states.getCurrent() instanceof JdbcValuesSourceProcessingState state)
        || state.getPostLoadEvent() != event) {
      return null;
    }
    long nanos = methods.recorder.clock().nanoTime() - query.start() - innerNs;
    List<EntityHolder> entities = state.getLoadingEntityHolders();
    EntityPersister first = selectedType(entities, event.getPersister());
    results = shape.joins() == 0 ? entities.size() : countOf(first, entities);
    Limit limit = limitOf(state.getQueryOptions(), mapping);
    paged |= !limit.isEmpty();
    if (isApplications) {
      method = methods.of(root, query.id());
      selected = first.getRootEntityName();
    }
    Row.Builder waste = shape.joins() == 0 ? null : wasteOf(limit, entities, session, mapping);
    if (waste == null) {
      return null;
    }
    QueryMethod source = methods.of(root, query.id());
    return waste
        .put(FindingsSection.CALLEE, query.id())
        .put(RepeatFields.METHOD, source.name().isEmpty() ? null : source.name())
        .put(HotspotsSection.LOCATION, source.line())
        .put(Fields.CALLS, 1L)
        .put(Fields.TOTAL, Math.max(0, nanos))
        .put(OutgoingSection.ROWS, query.rows())
        .build();
  }

  private Row.@Nullable Builder wasteOf(
      Limit limit, List<EntityHolder> entities, PersistenceContext session, Associations mapping) {
    Integer pageSize = limit.getMaxRows();
    Set<Association> fetched = new LinkedHashSet<>();
    if (pageSize != null && !shape.limited() && results > pageSize) {
      countElements(
          entities.subList(0, Math.min(FIRST_ENTITIES, entities.size())),
          session,
          mapping,
          fetched);
      return fetched.isEmpty()
          ? null
          : waste(FindingKind.IN_MEMORY_PAGING, query.rows() * pageSize / results, fetched);
    }
    // One fetched collection has a row for each element, so it takes two to multiply them.
    if (shape.joins() < 2 || query.rows() < Math.max(LEAST_MULTIPLIED_ROWS, entities.size())) {
      return null;
    }
    int some = Math.min(FIRST_ENTITIES, entities.size());
    long needed = results + countElements(entities.subList(0, some), session, mapping, fetched);
    if (fetched.size() < 2) {
      return null;
    }
    needed += countElements(entities.subList(some, entities.size()), session, mapping, fetched);
    return query.rows() >= 2 * needed ? waste(FindingKind.CARTESIAN_FETCH, needed, fetched) : null;
  }

  private static Row.Builder waste(FindingKind kind, long neededRows, Set<Association> fetched) {
    return Row.builder()
        .put(RepeatFields.PATTERN, kind.key())
        .put(RepeatFields.NEEDED_ROWS, neededRows)
        .put(
            RepeatFields.ASSOCIATIONS, fetched.stream().map(each -> each.toRow().build()).toList());
  }

  /** A collection that is loaded already can tell its size without a statement. */
  private static long countElements(
      List<EntityHolder> entities,
      PersistenceContext session,
      Associations mapping,
      Set<Association> fetched) {
    long elements = 0;
    for (EntityHolder entity : entities) {
      for (Association association : mapping.collectionsOf(entity.getDescriptor())) {
        PersistentCollection<?> collection =
            session.getCollection(
                new CollectionKey(
                    Objects.requireNonNull(association.collection()),
                    entity.getEntityKey().getIdentifier()));
        if (collection != null && collection.wasInitialized()) {
          fetched.add(association);
          elements +=
              collection instanceof Collection<?> items
                  ? items.size()
                  : collection instanceof Map<?, ?> entries ? entries.size() : 0;
        }
      }
    }
    return elements;
  }

  /** Hibernate 7 reports the entities of a join before those that the query selects. */
  private static EntityPersister selectedType(List<EntityHolder> entities, EntityPersister first) {
    for (EntityHolder entity : entities.subList(0, Math.min(FIRST_ENTITIES, entities.size()))) {
      Initializer<?> initializer = entity.getEntityInitializer();
      if (initializer != null && initializer.isResultInitializer()) {
        return entity.getDescriptor();
      }
    }
    return first;
  }

  private static long countOf(EntityPersister type, List<EntityHolder> entities) {
    String hierarchy = type.getRootEntityName();
    long count = 0;
    for (EntityHolder entity : entities) {
      EntityPersister its = entity.getDescriptor();
      count += its == type || its.getRootEntityName().equals(hierarchy) ? 1 : 0;
    }
    return count;
  }

  /** Hibernate wraps the application's options in ones that hide a limit from the SQL. */
  private static Limit limitOf(QueryOptions wrapped, Associations mapping) {
    QueryOptions options = wrapped;
    while (options instanceof DelegatingQueryOptions
        && ReflectionUtils.getField(mapping.delegate, options) instanceof QueryOptions inner) {
      options = inner;
    }
    return Objects.requireNonNullElse(options.getLimit(), Limit.NONE);
  }
}
