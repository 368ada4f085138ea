package dev.hotpath.internal.instrument.startup;

import dev.hotpath.internal.instrument.root.RootCall;
import dev.hotpath.internal.instrument.root.Roots;
import dev.hotpath.internal.report.section.RoutesSection;
import dev.hotpath.internal.report.section.Sections;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.core.Ordered;

/**
 * Opens {@code <start-up>} until the application has started, and times its phases and beans. Then
 * it opens {@code <runners>} until the event after them, so that no runner needs a proxy. It is a
 * post-processor only so that it is made before the application's beans, and a lifecycle bean only
 * to learn when those begin to start.
 */
public final class StartUpRoots
    implements BeanPostProcessor,
        ApplicationContextAware,
        SmartApplicationListener,
        SmartLifecycle {

  private final Roots roots;
  private final @Nullable EarlySamples early;
  private final Thread thread = Thread.currentThread();
  private @Nullable ApplicationContext context;
  private @Nullable ConfigurableBeanFactory factory;
  private @Nullable RootCall open;
  private @Nullable StartupTimes times;

  /**
   * @param early null if the time before this bean was not sampled
   */
  public StartUpRoots(Roots roots, @Nullable EarlySamples early) {
    this.roots = roots;
    this.early = early;
  }

  @Override
  public void setApplicationContext(ApplicationContext context) {
    this.context = context;
    List<EarlyStack> stacks = early == null ? List.of() : early.drain();
    open = roots.enterLongRunning(roots.declared(RoutesSection.START_UP));
    if (open != null) {
      // All of start-up's statements share one row, so their repeats say nothing.
      open.allowRepeatsOf(callee -> callee.section() == Sections.SQL);
      times = timeBeans(context, stacks);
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
      // Only a context that SpringApplication runs has this bean, and sends the later events.
      if (!e.getApplicationContext().containsLocalBean("springApplicationArguments")) {
        endStartUp(null, null);
      } else if (times != null) {
        times.beginListeners();
      }
    } else if (event instanceof ApplicationStartedEvent e && e.getApplicationContext() == context) {
      endStartUp(e.getTimeTaken(), null);
      beginRunners(e.getApplicationContext());
    } else if (event instanceof ApplicationReadyEvent e && e.getApplicationContext() == context) {
      end(null);
    } else if (event instanceof ApplicationFailedEvent e && e.getApplicationContext() == context) {
      endStartUp(null, e.getException());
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

  @Override
  public int getPhase() {
    return Integer.MIN_VALUE;
  }

  @Override
  public void start() {
    if (times != null) {
      times.beginLifecycle();
    }
  }

  @Override
  public void stop() {
    // Nothing runs.
  }

  @Override
  public boolean isRunning() {
    return false;
  }

  /**
   * Only the bean factory gets our steps, and only after the conditions have been judged. So the
   * context, its beans and Actuator's startup endpoint all see the application's own object.
   */
  private StartupTimes timeBeans(ApplicationContext context, List<EarlyStack> stacks) {
    Duration definitions =
        Duration.ofMillis(Math.max(0, System.currentTimeMillis() - context.getStartupDate()));
    long refreshStart = System.nanoTime() - definitions.toNanos();
    StartupTimes started = new StartupTimes(roots.recorder().clock()::nanoTime, definitions);
    EarlyMethods methods = new EarlyMethods(roots.recorder().applicationCode());
    int first = 0;
    while (first < stacks.size() && stacks.get(first).takenAt() - refreshStart < 0) {
      first++;
    }
    started.addMethods(
        methods.timesOf(stacks.subList(0, first)),
        methods.timesOf(stacks.subList(first, stacks.size())));
    roots.recorder().collector().add(started);
    if (context instanceof ConfigurableApplicationContext configurable) {
      factory = configurable.getBeanFactory();
      factory.setApplicationStartup(new BeanSteps(factory.getApplicationStartup(), started));
    }
    return started;
  }

  private void endStartUp(@Nullable Duration timeTaken, @Nullable Throwable failure) {
    if (times != null) {
      times.end(timeTaken);
      times = null;
      if (factory != null && factory.getApplicationStartup() instanceof BeanSteps steps) {
        factory.setApplicationStartup(steps.delegate());
      }
    }
    end(failure);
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
