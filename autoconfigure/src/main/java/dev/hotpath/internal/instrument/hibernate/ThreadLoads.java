package dev.hotpath.internal.instrument.hibernate;

import dev.hotpath.internal.instrument.hibernate.Associations.Association;
import dev.hotpath.internal.instrument.hibernate.Associations.Trigger;
import dev.hotpath.internal.instrument.repeat.LoadOrigin;
import dev.hotpath.internal.instrument.repeat.OpenQuery;
import dev.hotpath.internal.instrument.repeat.OrmWork;
import dev.hotpath.internal.instrument.repeat.Sender;
import dev.hotpath.internal.instrument.repeat.StatementShape;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.support.OwnWork;
import dev.hotpath.internal.report.Row;
import dev.hotpath.internal.report.StatementTable;
import dev.hotpath.internal.report.section.FindingsSection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * What Hibernate has loaded on one thread for one call of a root.
 *
 * <p>A load names the statement that comes next. Hibernate reports a query's entities after its
 * last row and before it closes the result, so they belong to the innermost query that is open. The
 * monitor guards what the end of the root reads, which may be on another thread.
 */
final class ThreadLoads implements OrmWork {

  private static final int MOST_THREADS = 16;

  private final Thread thread = Thread.currentThread();
  private final RootCall root;
  private final QueryMethods methods;

  /** Those of the root's other threads. */
  private final @Nullable ThreadLoads next;

  private final Map<EntityPersister, LoadedOwners> owners = new HashMap<>(4);
  private List<Row> wasteful = List.of();
  private volatile int flushes;

  private @Nullable Associations mapping;
  private @Nullable Trigger trigger;
  private String loading = "";
  private @Nullable RunningQuery innermost;

  /** Hibernate uses one event for all the entities of a query. */
  private @Nullable PostLoadEvent latestEvent;

  private @Nullable RunningQuery latestQuery;
  private @Nullable EntityPersister latestType;
  private @Nullable LoadedOwners latestOwners;
  private boolean latestAreResults;

  private record Origin(ThreadLoads loads, Trigger trigger, String name) implements LoadOrigin {
    @Override
    public List<Row> associations() {
      return loads.associationsOf(this);
    }
  }

  private ThreadLoads(RootCall root, QueryMethods methods, @Nullable ThreadLoads next) {
    this.root = root;
    this.methods = methods;
    this.next = next;
  }

  /** Null if the root has ended, or has too many threads. */
  static @Nullable ThreadLoads of(RootCall root, QueryMethods methods) {
    ThreadLoads first = root.ormWork instanceof ThreadLoads known ? known : null;
    int count = 0;
    for (ThreadLoads loads = first; loads != null; loads = loads.next, count++) {
      if (loads.thread == Thread.currentThread()) {
        return loads;
      }
    }
    if (count == MOST_THREADS || root.durationNs() >= 0) {
      return null;
    }
    try (OwnWork own = methods.recorder.ownAllocation()) {
      ThreadLoads loads = new ThreadLoads(root, methods, first);
      root.ormWork = loads;
      return loads;
    }
  }

  void loadBegan(Associations mapping, Trigger trigger, @Nullable String name) {
    this.mapping = mapping;
    this.trigger = trigger;
    this.loading = name == null ? "" : name;
  }

  /** A load that found its entity in the session has sent no statement. */
  void loadEnded() {
    trigger = null;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only its own thread writes.
  void flushed() {
    flushes++;
  }

  @Nullable LoadOrigin queryBegan(OpenQuery query, StatementShape shape) {
    if (shape.sender() == Sender.UNIQUE_KEY_LOAD) {
      trigger = Trigger.UNIQUE_KEY;
      loading = query.id();
    }
    Trigger cause = trigger;
    trigger = null;
    innermost = new RunningQuery(query, shape, cause == null, RunningQuery.open(innermost));
    return cause == null || cause == Trigger.FIND ? null : new Origin(this, cause, loading);
  }

  void entityLoaded(Associations mapping, PostLoadEvent event) {
    if (event != latestEvent || event.getPersister() != latestType) {
      try (OwnWork own = methods.recorder.ownAllocation()) {
        nextType(mapping, event);
      }
    }
    Objects.requireNonNull(latestOwners).count(latestAreResults);
  }

  private void nextType(Associations mapping, PostLoadEvent event) {
    if (event != latestEvent) {
      nextQuery(mapping, event);
    }
    EntityPersister type = event.getPersister();
    latestType = type;
    latestOwners = owners.get(type);
    if (latestOwners == null) {
      latestOwners = new LoadedOwners();
      synchronized (this) {
        owners.put(type, latestOwners);
      }
    }
    latestAreResults = latestQuery != null && latestOwners.addSource(latestQuery, type);
  }

  private void nextQuery(Associations mapping, PostLoadEvent event) {
    this.mapping = mapping;
    latestEvent = event;
    innermost = RunningQuery.open(innermost);
    latestQuery = innermost;
    Row waste = innermost == null ? null : innermost.entitiesLoaded(event, mapping, root, methods);
    if (waste != null) {
      synchronized (this) {
        wasteful = FindingsSection.SHAPE.merge(wasteful, List.of(waste));
      }
    }
  }

  @Override
  public int flushes() {
    return flushes + (next == null ? 0 : next.flushes());
  }

  @Override
  public synchronized List<Row> wastefulQueries() {
    return next == null ? wasteful : FindingsSection.SHAPE.merge(wasteful, next.wastefulQueries());
  }

  /** Hibernate tells only the target of a to-one association, so its owner must have been seen. */
  private synchronized List<Row> associationsOf(Origin origin) {
    List<Row> rows = new ArrayList<>();
    String name =
        origin.trigger == Trigger.UNIQUE_KEY ? StatementTable.nameIn(origin.name) : origin.name;
    if (mapping == null || name == null) {
      return rows;
    }
    for (Association association : mapping.loadedBy(origin.trigger, name)) {
      List<LoadedOwners> loaded = new ArrayList<>();
      owners.forEach(
          (type, some) -> {
            if (association.owner().isSubclassEntityName(type.getEntityName())) {
              loaded.add(some);
            }
          });
      if (!loaded.isEmpty() || origin.trigger == Trigger.COLLECTION) {
        rows.add(LoadedOwners.describe(loaded, association.toRow()).build());
      }
    }
    return rows;
  }
}
