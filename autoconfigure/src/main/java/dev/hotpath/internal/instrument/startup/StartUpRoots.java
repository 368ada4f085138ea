package dev.hotpath.internal.instrument.startup;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.core.Ordered;

/**
 * Opens {@code <start-up>} until the context is refreshed, and {@code <runners>} from the event
 * before the runners to the one after them, so that no runner needs a proxy. It is a post-processor
 * only so that it is made before the application's beans.
 */
public final class StartUpRoots
    implements BeanPostProcessor, ApplicationContextAware, SmartApplicationListener {

  private final Roots roots;
  private final Thread thread = Thread.currentThread();
  private @Nullable ApplicationContext context;
  private @Nullable RootCall open;

  public StartUpRoots(Roots roots) {
    this.roots = roots;
  }

  @Override
  public void setApplicationContext(ApplicationContext context) {
    this.context = context;
    open = roots.enterLongRunning(roots.declared(RoutesSection.START_UP));
    if (open != null) {
      // All of start-up's statements share one row, so their repeats say nothing.
      open.allowRepeatsOf(callee -> callee.section() == Sections.SQL);
    }
  }

  @Override
  public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
    return ApplicationContextEvent.class.isAssignableFrom(type)
        || SpringApplicationEvent.class.isAssignableFrom(type);
  }

  /** Child contexts send the same events. */
  @Override
  public void onApplicationEvent(ApplicationEvent event) {
    if (Thread.currentThread() != thread) {
      return;
    }
    if (event instanceof ContextRefreshedEvent e && e.getApplicationContext() == context) {
      end(null);
    } else if (event instanceof ApplicationStartedEvent e && e.getApplicationContext() == context) {
      beginRunners(e.getApplicationContext());
    } else if (event instanceof ApplicationReadyEvent e && e.getApplicationContext() == context) {
      end(null);
    } else if (event instanceof ApplicationFailedEvent e && e.getApplicationContext() == context) {
      end(e.getException());
    }
  }

  @Override
  public int getOrder() {
    return Ordered.HIGHEST_PRECEDENCE;
  }

  /** A root ends on the thread that opened it, also where events are sent on an executor. */
  @Override
  public boolean supportsAsyncExecution() {
    return false;
  }

  private void beginRunners(ApplicationContext started) {
    if (started.getBeanNamesForType(ApplicationRunner.class).length > 0
        || started.getBeanNamesForType(CommandLineRunner.class).length > 0) {
      open = roots.enterLongRunning(roots.declared(RoutesSection.RUNNERS));
    }
  }

  private void end(@Nullable Throwable failure) {
    if (open != null) {
      open.fail(failure);
      open.end();
      open = null;
    }
  }
}
