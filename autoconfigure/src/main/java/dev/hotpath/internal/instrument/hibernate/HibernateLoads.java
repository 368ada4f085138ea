package dev.hotpath.internal.instrument.hibernate;

import dev.hotpath.internal.instrument.repeat.LoadOrigin;
import dev.hotpath.internal.instrument.repeat.OpenQuery;
import dev.hotpath.internal.instrument.repeat.OrmListener;
import dev.hotpath.internal.instrument.repeat.StatementShape;
import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.record.Recorder;
import java.util.Map;
import org.hibernate.engine.config.spi.ConfigurationService;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.AutoFlushEventListener;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.FlushEventListener;
import org.hibernate.event.spi.InitializeCollectionEvent;
import org.hibernate.event.spi.InitializeCollectionEventListener;
import org.hibernate.event.spi.LoadEvent;
import org.hibernate.event.spi.LoadEventListener;
import org.hibernate.event.spi.LoadEventListener.LoadType;
import org.hibernate.event.spi.PostLoadEvent;
import org.jspecify.annotations.Nullable;

/**
 * Listens before and after Hibernate's own listeners, and only reads what they do. It has none for
 * inserts, updates or deletes, because Hibernate takes other paths where such a listener exists.
 */
final class HibernateLoads implements OrmListener {

  private final Recorder recorder;
  private final QueryMethods methods;
  private volatile boolean hasBatchSize = true;

  /** A listener that has failed once would fail for every entity. */
  private volatile boolean failed;

  HibernateLoads(Recorder recorder) {
    this.recorder = recorder;
    this.methods = new QueryMethods(recorder);
  }

  void listenTo(SessionFactoryImplementor factory) {
    Associations mapping = new Associations(factory);
    EventListenerRegistry registry = factory.getEventEngine().getListenerRegistry();
    LoadEventListener beforeEntity = (event, type) -> beforeEntity(mapping, event, type);
    LoadEventListener afterEntity = (event, type) -> loadEnded();
    registry.getEventListenerGroup(EventType.LOAD).prependListener(beforeEntity);
    registry.getEventListenerGroup(EventType.LOAD).appendListener(afterEntity);
    InitializeCollectionEventListener before = event -> beforeCollection(mapping, event);
    InitializeCollectionEventListener after = event -> loadEnded();
    registry.getEventListenerGroup(EventType.INIT_COLLECTION).prependListener(before);
    registry.getEventListenerGroup(EventType.INIT_COLLECTION).appendListener(after);
    registry
        .getEventListenerGroup(EventType.POST_LOAD)
        .appendListener(event -> entityLoaded(mapping, event));
    FlushEventListener flush = event -> flushed(true);
    AutoFlushEventListener autoFlush = event -> flushed(event.isFlushRequired());
    registry.getEventListenerGroup(EventType.FLUSH).appendListener(flush);
    registry.getEventListenerGroup(EventType.AUTO_FLUSH).appendListener(autoFlush);
    // The factory's options also hold the dialect's default, which does not turn batches on.
    Map<String, Object> settings =
        factory.getServiceRegistry().requireService(ConfigurationService.class).getSettings();
    String size = String.valueOf(settings.get("hibernate.jdbc.batch_size")).strip();
    if (!size.matches("[2-9]|[1-9]\\d+")) {
      hasBatchSize = false;
    }
  }

  @Override
  public boolean hasBatchSize() {
    return hasBatchSize;
  }

  @Override
  public @Nullable LoadOrigin queryBegan(OpenQuery query, StatementShape shape) {
    ThreadLoads loads = current();
    return loads == null ? null : loads.queryBegan(query, shape);
  }

  private void beforeEntity(Associations mapping, LoadEvent event, LoadType type) {
    ThreadLoads loads = current();
    if (loads == null) {
      return;
    }
    Associations.Trigger trigger =
        type == LoadEventListener.IMMEDIATE_LOAD
            ? Associations.Trigger.PROXY
            : event.isAssociationFetch() ? Associations.Trigger.EAGER : Associations.Trigger.FIND;
    loads.loadBegan(mapping, trigger, event.getEntityClassName());
  }

  private void beforeCollection(Associations mapping, InitializeCollectionEvent event) {
    ThreadLoads loads = current();
    try {
      CollectionEntry entry =
          loads == null
              ? null
              : event
                  .getSession()
                  .getPersistenceContextInternal()
                  .getCollectionEntry(event.getCollection());
      if (loads != null && entry != null) {
        loads.loadBegan(mapping, Associations.Trigger.COLLECTION, entry.getRole());
      }
    } catch (RuntimeException | LinkageError fault) {
      fail(fault);
    }
  }

  private void loadEnded() {
    ThreadLoads loads = current();
    if (loads != null) {
      loads.loadEnded();
    }
  }

  private void entityLoaded(Associations mapping, PostLoadEvent event) {
    ThreadLoads loads = current();
    try {
      if (loads != null) {
        loads.entityLoaded(mapping, event);
      }
    } catch (RuntimeException | LinkageError fault) {
      fail(fault);
    }
  }

  private void flushed(boolean wrote) {
    ThreadLoads loads = wrote ? current() : null;
    if (loads != null) {
      loads.flushed();
    }
  }

  private @Nullable ThreadLoads current() {
    RootCall root = failed || recorder.isPaused() ? null : RootCall.of(recorder.stack());
    return root == null ? null : ThreadLoads.of(root, methods);
  }

  private void fail(Throwable fault) {
    failed = true;
    recorder.warnings().fault(fault);
  }
}
