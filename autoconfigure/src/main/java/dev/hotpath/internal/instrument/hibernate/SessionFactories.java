package dev.hotpath.internal.instrument.hibernate;

import dev.hotpath.internal.instrument.hook.BeanHook;
import dev.hotpath.internal.instrument.hook.NotMeasured;
import dev.hotpath.internal.instrument.sql.SqlCalls;
import dev.hotpath.internal.record.Recorder;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Adds our listeners to each of Hibernate's session factories. That waits until the context has
 * started, because asking a factory that starts in the background would block.
 */
public final class SessionFactories extends BeanHook<EntityManagerFactory>
    implements ApplicationListener<ContextRefreshedEvent> {

  private final SqlCalls sql;
  private final HibernateLoads loads;
  private final Map<String, EntityManagerFactory> waiting = new LinkedHashMap<>();
  private final Set<Object> hooked = Collections.newSetFromMap(new WeakHashMap<>());
  private boolean started;

  public SessionFactories(Recorder recorder, SqlCalls sql) {
    super(
        EntityManagerFactory.class,
        recorder::warnings,
        new NotMeasured("associations-not-named", "Findings do not name the associations of '%s'"));
    this.sql = sql;
    this.loads = new HibernateLoads(recorder);
  }

  @Override
  protected synchronized void change(EntityManagerFactory factory, String name) {
    if (started) {
      listenTo(factory, name);
    } else {
      waiting.put(name, factory);
    }
  }

  @Override
  public synchronized void onApplicationEvent(ContextRefreshedEvent event) {
    started = true;
    waiting.forEach((name, factory) -> listenTo(factory, name));
    waiting.clear();
  }

  private void listenTo(EntityManagerFactory factory, String name) {
    try {
      SessionFactoryImplementor hibernate = factory.unwrap(SessionFactoryImplementor.class);
      if (hooked.add(hibernate)) {
        loads.listenTo(hibernate);
        sql.setOrm(loads);
      }
    } catch (PersistenceException otherProvider) {
      // Its findings stay true without the associations.
    } catch (RuntimeException | LinkageError failure) {
      warn(name, failure);
    }
  }
}
